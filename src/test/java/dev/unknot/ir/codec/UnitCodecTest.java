package dev.unknot.ir.codec;

import static dev.unknot.ir.BodyBuilder.CONSTANTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.ir.BodyBuilder;
import dev.unknot.ir.BodyBuilder.Flag;
import dev.unknot.ir.Location;
import dev.unknot.ir.Op;
import dev.unknot.ir.Symbol;
import dev.unknot.ir.Symbol.Linkage;
import dev.unknot.ir.Symbol.Trait;
import dev.unknot.ir.Unit;
import dev.unknot.ir.Variable;
import dev.unknot.ir.type.Struct;
import dev.unknot.ir.type.Type;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class UnitCodecTest {
  private static final Type.Named NODE = new Type.Named("größe::Node<int>", 1L << 40);
  private static final Type LINKS = new Type.Array(new Type.Pointer(NODE), 16);
  private static final Location CALLER = new Location("/src/a.c", 300, 9, "outer", false, null);
  private static final Location INLINED = new Location("b.h", 4, 0, "std::f", true, CALLER);
  private static final long SIGNATURE = 0x8123456789abcdefL;

  private static final Symbol TABLE =
      new Symbol(
          "_Z5table",
          "table",
          Linkage.WEAK,
          Set.of(Trait.CONSTANT, Trait.DESTRUCTOR),
          LINKS,
          16,
          0,
          INLINED,
          null,
          List.of(new Symbol.Datum(0, 8, 1, -16), new Symbol.Datum(8, 8, -1, Long.MIN_VALUE)));

  private static Unit unit() {
    BodyBuilder builder = new BodyBuilder();
    int entry = builder.addBlock();
    int loop = builder.addBlock();
    int node = builder.addParameter();
    builder.add(entry, Op.JUMP, 0);
    int phi = builder.add(loop, Op.PHI, 0);
    int field = builder.add(loop, Op.OFFSET, -8, phi);
    int call = builder.add(loop, Op.CALL, SIGNATURE, builder.add(CONSTANTS, Op.SYMBOL, 1), field);
    builder.add(loop, Op.JUMP, 0);
    builder.setSuccessors(entry, loop);
    builder.setSuccessors(loop, loop);
    builder.setIncoming(phi, new int[] {entry, loop}, new int[] {node, call});
    builder.setBits(call, 64);
    builder.setFlag(call, Flag.NO_UNWIND);
    builder.setFlag(field, Flag.POINTER);
    builder.setHint(field, NODE);
    builder.setLocation(call, INLINED);
    builder.addVariable(new Variable(node, "node", NODE, true, false));
    Symbol function =
        new Symbol(
            "f",
            "f",
            Linkage.LOCAL,
            Set.of(Trait.FUNCTION),
            Type.UNKNOWN,
            0,
            SIGNATURE,
            CALLER,
            builder.build(),
            List.of());
    Struct struct = new Struct(NODE, true, List.of(new Struct.Member("links", 200, LINKS)));
    return new Unit("u.bc", true, List.of(TABLE, function), Map.of("g", 1), List.of(struct));
  }

  @Test
  void aUnitSurvivesTheRoundTrip() throws IOException {
    Unit unit = unit();
    byte[] encoded = UnitCodec.encode(unit);

    Unit decoded = UnitCodec.decode(encoded);

    assertThat(decoded.symbols().get(0)).isEqualTo(TABLE);
    assertThat(decoded).usingRecursiveComparison().isEqualTo(unit);
    assertThat(UnitCodec.encode(decoded)).isEqualTo(encoded);
  }

  @Test
  void anyChangedOrMissingByteIsNoticed() {
    byte[] encoded = UnitCodec.encode(unit());
    for (int i = 0; i < encoded.length; i++) {
      byte[] changed = encoded.clone();
      changed[i] ^= 0x10;
      byte[] cut = Arrays.copyOf(encoded, i);
      assertThatThrownBy(() -> UnitCodec.decode(changed)).isInstanceOf(IOException.class);
      assertThatThrownBy(() -> UnitCodec.decode(cut)).isInstanceOf(IOException.class);
    }
  }

  @Test
  void anotherVersionIsNamed() {
    byte[] encoded = UnitCodec.encode(unit());
    ByteBuffer.wrap(encoded).putInt(Integer.BYTES, 99);

    assertThatThrownBy(() -> UnitCodec.decode(encoded)).hasMessageContaining("version 99");
  }
}
