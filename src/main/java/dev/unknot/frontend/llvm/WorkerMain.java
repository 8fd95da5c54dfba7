package dev.unknot.frontend.llvm;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.unknot.ir.codec.UnitCodec;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Path;

/**
 * The worker process. It writes {@link #READY}, then answers requests until its input ends. A
 * request is two {@link Frames}, a name and a module. An answer is a status byte and one frame.
 */
public final class WorkerMain {
  static final int READY = 'R';

  /** The frame is an encoded unit. */
  static final int LOWERED = 'L';

  /** The frame says what is wrong with the module. */
  static final int REJECTED = 'X';

  /** LLVM's reader and ours recurse over types, constants and scopes, which templates nest deep. */
  private static final long STACK_BYTES = 64L << 20;

  private WorkerMain() {}

  /** The argument is the folder of the native libraries. Without one, JavaCPP finds its own. */
  public static void main(String[] arguments) throws InterruptedException {
    System.setProperty("org.bytedeco.javacpp.nopointergc", "true");
    System.setProperty("org.bytedeco.javacpp.maxbytes", "0");
    System.setProperty("org.bytedeco.javacpp.maxphysicalbytes", "0");
    if (arguments.length > 0) {
      System.setProperty("org.bytedeco.javacpp.loadlibraries", "false");
      for (String library : NativeFiles.JNI_LIBRARIES) {
        System.load(Path.of(arguments[0], library).toString());
      }
    }
    Watchdog watchdog = new Watchdog();
    Thread server = new Thread(null, () -> serve(watchdog), "lowering", STACK_BYTES);
    server.start();
    watchdog.watch(server);
  }

  private static void serve(Watchdog watchdog) {
    DataInputStream in =
        new DataInputStream(new BufferedInputStream(new FileInputStream(FileDescriptor.in)));
    DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)));
    try {
      // A library that does not work should fail here, before it can be blamed on a module.
      new ParsedModule().close();
      out.write(READY);
      out.flush();
      while (true) {
        String name = new String(Frames.read(in), UTF_8);
        byte[] content = Frames.read(in);
        watchdog.allowFor(content.length);
        try (ParsedModule module = new ParsedModule()) {
          answer(module, name, content, out);
        }
      }
    } catch (IOException parentIsDone) {
      // The end of the requests is the signal to stop.
    }
  }

  private static void answer(ParsedModule module, String name, byte[] content, DataOutputStream out)
      throws IOException {
    int status = REJECTED;
    byte[] frame;
    try {
      frame = UnitCodec.encode(module.lower(name, content));
      status = LOWERED;
    } catch (BadModuleException e) {
      frame = String.valueOf(e.getMessage()).getBytes(UTF_8);
    } catch (StackOverflowError e) {
      frame = "its types or scopes contain themselves".getBytes(UTF_8);
    } catch (RuntimeException e) {
      frame = ("it has a form that Unknot does not expect (" + e + ")").getBytes(UTF_8);
    }
    out.write(status);
    Frames.write(out, frame);
    out.flush();
  }
}
