package dev.unknot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.unknot.report.guide.RuleGuide;
import dev.unknot.rules.finding.Rule;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;

/** The HTML report in headless Chromium, for a program whose name and lines try to be markup. */
class HtmlReportTest {
  private static final String NAME = "<img src=x onerror=alert(1)>\"'.c";
  private static final String COMMENT = "</script><b id=\"injected\">&amp;<!--";

  @TempDir static Path folder;
  private static ChromeDriver browser;

  @BeforeAll
  static void openTheReport() throws IOException {
    Files.writeString(
        folder.resolve(NAME),
        "#include <pthread.h>\n"
            + RuleGuide.of(Rule.LOCK_ORDER_CYCLE)
                .example()
                .replace("main may hold it", COMMENT + "\033[2J")
            + "void twice(void) { pthread_mutex_lock(&disk); pthread_mutex_lock(&disk); }\n");
    String[] check = {
      "check",
      NAME,
      "--entry=twice",
      "--rules=all",
      "--format=html=report.html",
      "--format=sarif=report.sarif",
      "--format=gitlab=report.json",
      "--format=text=report.txt"
    };
    assertThat(Run.of(folder, console -> Main.run(check, console)).status()).isEqualTo(1);

    ChromeOptions options =
        new ChromeOptions()
            .setBinary(onPath("chromium"))
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--window-size=1300,900");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    options.setCapability("goog:loggingPrefs", Map.of("browser", "ALL", "performance", "ALL"));
    browser =
        new ChromeDriver(
            new ChromeDriverService.Builder().usingDriverExecutable(onPath("chromedriver")).build(),
            options);
    browser.manage().timeouts().implicitlyWait(Duration.ofSeconds(30));
  }

  private static File onPath(String program) {
    return Arrays.stream(System.getenv("PATH").split(":", -1))
        .map(place -> new File(place, program))
        .filter(File::canExecute)
        .findFirst()
        .orElseThrow(() -> new AssertionError(program + " is missing; run native-setup/install"));
  }

  @AfterAll
  static void close() {
    browser.quit();
  }

  @BeforeEach
  void load() {
    browser.get(folder.resolve("report.html").toUri().toString());
  }

  @AfterEach
  void nothingWentWrongOrOutside() {
    assertThat(browser.manage().logs().get("browser")).isEmpty();
    assertThat(
            browser.manage().logs().get("performance").getAll().stream().map(LogEntry::getMessage))
        .filteredOn(
            event ->
                event.contains("\"Network.requestWillBeSent\"") && event.contains("report.html"))
        .isNotEmpty()
        .allSatisfy(
            event ->
                assertThat(
                        new ObjectMapper()
                            .readTree(event)
                            .at("/message/params/request/url")
                            .asText())
                    .matches("file:.*/report.html.*|data:.*"));
    assertThat(browser.executeScript("return document.querySelectorAll('#injected, img').length"))
        .isEqualTo(0L);
  }

  /** Waits for the element to be there. */
  private static WebElement find(String selector) {
    return browser.findElement(By.cssSelector(selector));
  }

  private static void press(CharSequence... keys) {
    new Actions(browser).sendKeys(keys).perform();
  }

  @Test
  void aFindingShowsItsCycleAndThreadsWithTheirSourceAsText() {
    assertThat(browser.findElements(By.cssSelector(".detail .arrow"))).hasSize(4);
    assertThat(browser.findElements(By.className("story"))).hasSize(2);
    assertThat(find(".stories").getText()).contains(NAME, COMMENT + "\\x1b[2J");
  }

  @Test
  void theKeyboardFiltersChoosesAndOpensTheSource() {
    press("/", "twice", Keys.ARROW_DOWN);
    find(".list a:nth-child(2)[aria-current]");
    assertThat(find(".side [role=status]").getText()).isEqualTo("1 of 2");
    assertThat(find("h2").getText()).contains("is locked again");
    press(Keys.TAB, Keys.ENTER);
    assertThat(find("dialog[open] .here").getText()).contains("void twice(void)");
    press(Keys.ESCAPE);
    assertThat(find("dialog:not([open])").isDisplayed()).isFalse();
  }

  @Test
  void everyPageHasItsView() {
    find("a[href='#locks']").click();
    assertThat(find("svg[aria-label='The lock order']").findElements(By.className("faulty")))
        .hasSize(2);
    find("a[href='#threads']").click();
    assertThat(find(".matrix").getText()).contains("flusher", "disk", "queue");
    find("svg [role=button]:last-of-type").sendKeys(Keys.ENTER);
    assertThat(find(".flow svg").getText()).contains("flusher", "lock disk", "unlock queue");
    find(".flow .lock").click();
    assertThat(find("dialog[open] .here").getText()).contains("pthread_mutex_lock(&disk);");
  }

  @Test
  void theThemeSwitches() {
    String before = find("body").getCssValue("background-color");
    find("#theme").click();
    assertThat(find("body").getCssValue("background-color")).isNotEqualTo(before);
  }

  @Test
  void theOtherFormatsKeepTheNameAsTextToo() throws IOException {
    assertThat(folder.resolve("report.txt"))
        .content()
        .startsWith(NAME + ":")
        .contains(COMMENT)
        .doesNotContain("\033");
    assertThat(
            new ObjectMapper()
                .readTree(folder.resolve("report.json").toFile())
                .at("/0/location/path")
                .asText())
        .isEqualTo(NAME);
    assertThat(folder.resolve("report.sarif"))
        .content()
        .contains("%3Cimg%20src")
        .doesNotContain("<img", "\033");
  }
}
