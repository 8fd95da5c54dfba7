package dev.unknot.frontend.llvm;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;

/** Runs of bytes on the pipes to and from a worker, each preceded by its length. */
final class Frames {
  private Frames() {}

  static void write(DataOutputStream out, byte[] frame) throws IOException {
    out.writeInt(frame.length);
    out.write(frame);
  }

  static byte[] read(DataInputStream in) throws IOException {
    byte[] frame = new byte[in.readInt()];
    in.readFully(frame);
    return frame;
  }
}
