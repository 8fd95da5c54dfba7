/*
 * Tells `unknot capture` of each compiler, linker and archiver that a build runs.
 *
 * It is built either as a library that is preloaded into every process of the build or, with
 * -DSHIM, as a program that stands on the PATH under the tools' names. Either way the real tool
 * runs in a child, with its own arguments and streams, and its fate becomes this process's. After
 * a success, the command goes to the socket named by UNKNOT_CAPTURE, and the build waits for the
 * answer, since it may delete sources and objects as soon as it goes on.
 *
 * TOOLS is the list of the tools' plain names, as string literals.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#define COUNT(array) (sizeof(array) / sizeof *(array))

static const char socket_variable[] = "UNKNOT_CAPTURE";
static const int passed_on[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};
static volatile pid_t tool;

static const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static void put(FILE *out, const char *field)
{
    fwrite(field, 1, strlen(field) + 1, out);
}

/* Sends null-terminated fields: the folder, four lists of header folders, and the command. */
static void report(const struct sockaddr_un *address, char **argv)
{
    static const char *const variables[] = {"CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH",
                                            "SDKROOT"};
    char folder[PATH_MAX], answer;
    int fd = socket(AF_UNIX, SOCK_STREAM, 0);
    FILE *out = fd < 0 ? NULL : fdopen(fd, "w");

    if (!out || !getcwd(folder, sizeof folder) ||
        connect(fd, (const struct sockaddr *)address, sizeof *address) != 0)
        return;
    signal(SIGPIPE, SIG_IGN);
    put(out, folder);
    for (size_t i = 0; i < COUNT(variables); i++)
        put(out, getenv(variables[i]) ? getenv(variables[i]) : "");
    while (*argv)
        put(out, *argv++);
    fflush(out);
    shutdown(fd, SHUT_WR);
    while (read(fd, &answer, 1) < 0 && errno == EINTR)
        continue;
}

static void pass_on(int number)
{
    kill(tool, number);
}

static int await_tool(void)
{
    void (*before[COUNT(passed_on)])(int);
    int status = 0;

    for (size_t i = 0; i < COUNT(passed_on); i++)
        before[i] = signal(passed_on[i], pass_on);
    while (waitpid(tool, &status, 0) < 0 && errno == EINTR)
        continue;
    for (size_t i = 0; i < COUNT(passed_on); i++)
        signal(passed_on[i], before[i]);
    return status;
}

/* Returns in the process that is to be the real tool. Any trouble only costs the report. */
static void supervise(char **argv)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    const char *path = getenv(socket_variable);
    void (*on_child)(int);
    int status;

    if (!path || strlen(path) >= sizeof address.sun_path)
        return;
    strcpy(address.sun_path, path);
    /* What the tool runs in turn, such as the compiler behind ccache, is the same step. */
    unsetenv(socket_variable);
    on_child = signal(SIGCHLD, SIG_DFL);
    tool = fork();
    if (tool <= 0) {
#ifdef __linux__
        if (tool == 0)
            prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
        signal(SIGCHLD, on_child);
        return;
    }
    status = await_tool();
    if (WIFSIGNALED(status)) {
        signal(WTERMSIG(status), SIG_DFL);
        raise(WTERMSIG(status));
        _exit(128 + WTERMSIG(status));
    }
    if (WEXITSTATUS(status) == 0)
        report(&address, argv);
    _exit(WEXITSTATUS(status));
}

#ifdef SHIM

/* Takes the folders of shims, which hold this program under its own name, off the PATH. */
static void leave_path(void)
{
    char *rest = strdup(getenv("PATH") ? getenv("PATH") : "");
    char *kept = rest ? calloc(strlen(rest) + 2, 1) : NULL;
    char marker[PATH_MAX], *folder;

    if (!kept)
        _exit(126);
    while ((folder = strsep(&rest, ":"))) {
        snprintf(marker, sizeof marker, "%s/unknot-shim", folder);
        if (access(marker, F_OK) != 0)
            strcat(strcat(kept, ":"), folder);
    }
    setenv("PATH", kept + (*kept != 0), 1);
}

int main(int argc, char **argv)
{
    (void)argc;
    argv[0] = (char *)base_name(argv[0]);
    leave_path();
    supervise(argv);
    execvp(argv[0], argv);
    perror(argv[0]);
    return 127;
}

#else

#ifndef __GLIBC__
#error "only glibc gives a library's constructor the arguments"
#endif

/* Whether a name is a tool's, with or without a target before it and a version after. */
static int is_tool(const char *name)
{
    static const char *const tools[] = {TOOLS};

    for (const char *part = name;; part++) {
        size_t length = strcspn(part, "-");
        const char *rest = part + length + strspn(part + length, "-.0123456789");

        if (!*rest || !strcmp(rest, "posix") || !strcmp(rest, "win32"))
            for (size_t i = 0; i < COUNT(tools); i++)
                if (strlen(tools[i]) == length && !strncmp(part, tools[i], length))
                    return 1;
        part += length;
        if (!*part)
            return 0;
    }
}

__attribute__((constructor)) static void start(int argc, char **argv)
{
    if (argc > 1 && is_tool(base_name(argv[0])))
        supervise(argv);
}

/* A program built with AddressSanitizer otherwise refuses to run behind a preloaded library. */
const char *__asan_default_options(void)
{
    return "verify_asan_link_order=0";
}

#endif
