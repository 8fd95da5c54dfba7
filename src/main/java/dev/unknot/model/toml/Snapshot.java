package dev.unknot.model.toml;

import dev.unknot.model.Behaviour;
import dev.unknot.model.LockKind;
import dev.unknot.model.Mode;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.model.StaticKind;
import dev.unknot.model.Table;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** Parsed tables as bytes. Reading uses no lambdas or reflection, which are slow in a new JVM. */
public final class Snapshot {
  private static final int VERSION = 3;

  private Snapshot() {}

  public static byte[] encode(List<Table> tables) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    out.writeInt(VERSION);
    out.writeInt(tables.size());
    for (Table table : tables) {
      out.writeInt(table.primitives().size());
      for (Primitive primitive : table.primitives()) {
        writePrimitive(out, primitive);
        out.writeBoolean(table.unlessDefined().contains(primitive.function()));
      }
      out.writeInt(table.staticKinds().size());
      for (StaticKind kind : table.staticKinds()) {
        out.writeUTF(kind.type());
        out.writeLong(kind.offset());
        writeKinds(out, kind.kinds());
      }
      out.writeInt(table.behaviours().size());
      for (Behaviour behaviour : table.behaviours()) {
        writeBehaviour(out, behaviour);
      }
    }
    return bytes.toByteArray();
  }

  public static List<Table> decode(byte[] bytes) throws IOException {
    DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes));
    if (in.readInt() != VERSION) {
      throw new IOException("the built-in tables are from another build; build Unknot again");
    }
    List<Table> tables = new ArrayList<>();
    for (int table = in.readInt(); table > 0; table--) {
      List<Primitive> primitives = new ArrayList<>();
      Set<String> unlessDefined = new TreeSet<>();
      for (int row = in.readInt(); row > 0; row--) {
        Primitive primitive = readPrimitive(in);
        primitives.add(primitive);
        if (in.readBoolean()) {
          unlessDefined.add(primitive.function());
        }
      }
      List<StaticKind> staticKinds = new ArrayList<>();
      for (int row = in.readInt(); row > 0; row--) {
        staticKinds.add(new StaticKind(in.readUTF(), in.readLong(), readKinds(in)));
      }
      List<Behaviour> behaviours = new ArrayList<>();
      for (int row = in.readInt(); row > 0; row--) {
        behaviours.add(readBehaviour(in));
      }
      tables.add(new Table(primitives, unlessDefined, staticKinds, behaviours));
    }
    return tables;
  }

  private static void writePrimitive(DataOutputStream out, Primitive row) throws IOException {
    out.writeUTF(row.function());
    out.writeUTF(row.role().name());
    out.writeByte(row.object());
    out.writeByte(row.mutex());
    out.writeByte(row.entry());
    out.writeInt(row.arguments().size());
    for (int position : row.arguments()) {
      out.writeByte(position);
    }
    out.writeByte(row.value());
    out.writeByte(row.attributes());
    out.writeBoolean(row.indirect());
    out.writeUTF(row.mode().name());
    out.writeBoolean(row.blocking());
    out.writeByte(row.timeout());
    out.writeLong(row.forever());
    out.writeUTF(row.success().name());
    out.writeUTF(row.kind().name());
    writeKinds(out, row.kinds());
  }

  private static Primitive readPrimitive(DataInputStream in) throws IOException {
    return new Primitive(
        in.readUTF(),
        Role.valueOf(in.readUTF()),
        in.readByte(),
        in.readByte(),
        in.readByte(),
        readPositions(in),
        in.readByte(),
        in.readByte(),
        in.readBoolean(),
        Mode.valueOf(in.readUTF()),
        in.readBoolean(),
        in.readByte(),
        in.readLong(),
        Primitive.Success.valueOf(in.readUTF()),
        LockKind.valueOf(in.readUTF()),
        readKinds(in));
  }

  private static List<Integer> readPositions(DataInputStream in) throws IOException {
    List<Integer> positions = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      positions.add((int) in.readByte());
    }
    return List.copyOf(positions);
  }

  private static void writeKinds(DataOutputStream out, Map<Long, LockKind> kinds)
      throws IOException {
    out.writeInt(kinds.size());
    for (Map.Entry<Long, LockKind> entry : kinds.entrySet()) {
      out.writeLong(entry.getKey());
      out.writeUTF(entry.getValue().name());
    }
  }

  private static Map<Long, LockKind> readKinds(DataInputStream in) throws IOException {
    Map<Long, LockKind> kinds = new TreeMap<>();
    for (int left = in.readInt(); left > 0; left--) {
      kinds.put(in.readLong(), LockKind.valueOf(in.readUTF()));
    }
    return Collections.unmodifiableMap(kinds);
  }

  private static void writeBehaviour(DataOutputStream out, Behaviour row) throws IOException {
    out.writeUTF(row.function());
    writeNumbers(out, row.values());
    writeNumbers(out, row.recovers());
    out.writeLong(row.least());
    out.writeUTF(row.effects().name());
    out.writeUTF(row.compares().name());
    out.writeBoolean(row.zeroed());
  }

  private static Behaviour readBehaviour(DataInputStream in) throws IOException {
    return new Behaviour(
        in.readUTF(),
        readNumbers(in),
        readNumbers(in),
        in.readLong(),
        Behaviour.Effects.valueOf(in.readUTF()),
        Behaviour.Comparison.valueOf(in.readUTF()),
        in.readBoolean());
  }

  private static void writeNumbers(DataOutputStream out, List<Long> numbers) throws IOException {
    out.writeInt(numbers.size());
    for (long number : numbers) {
      out.writeLong(number);
    }
  }

  private static List<Long> readNumbers(DataInputStream in) throws IOException {
    List<Long> numbers = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      numbers.add(in.readLong());
    }
    return List.copyOf(numbers);
  }
}
