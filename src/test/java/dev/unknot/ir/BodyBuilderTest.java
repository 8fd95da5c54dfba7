package dev.unknot.ir;

import static dev.unknot.ir.BodyBuilder.CONSTANTS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.ir.type.Type;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BodyBuilderTest {
  private final BodyBuilder builder = new BodyBuilder();

  @Test
  void ordersBlocksAndPhisAndDropsWhatIsUnreachable() {
    int entry = builder.addBlock();
    int exit = builder.addBlock();
    int dead = builder.addBlock();
    int loop = builder.addBlock();
    int phi = builder.add(loop, Op.PHI, 0);
    int stray = builder.add(dead, Op.UNKNOWN, 0);
    int start = builder.add(CONSTANTS, Op.CONSTANT, 7);
    int parameter = builder.addParameter();
    builder.add(exit, Op.RETURN, 0, phi);
    builder.add(dead, Op.JUMP, 0);
    builder.add(loop, Op.SWITCH, 0, phi, start, start);
    builder.add(entry, Op.JUMP, 0);
    builder.setSuccessors(entry, loop);
    builder.setSuccessors(dead, loop);
    builder.setSuccessors(loop, exit, loop, loop);
    builder.setIncoming(phi, new int[] {loop, dead, entry}, new int[] {parameter, stray, start});
    builder.addVariable(new Variable(stray, "gone", Type.UNKNOWN, false, false));
    builder.addVariable(new Variable(phi, "kept", Type.UNKNOWN, false, false));

    Body body = builder.build();

    assertThat(IntStream.range(0, body.size()).mapToObj(body::op))
        .containsExactly(Op.PARAMETER, Op.CONSTANT, Op.JUMP, Op.PHI, Op.SWITCH, Op.RETURN);
    assertThat(body.successors(1)).containsExactly(2, 1, 1);
    assertThat(body.predecessors(1)).containsExactly(0, 1);
    assertThat(List.of(body.operand(3, 0), body.operand(3, 1))).containsExactly(1, 0);
    assertThat(body.variables())
        .containsExactly(new Variable(3, "kept", Type.UNKNOWN, false, false));
  }

  @Test
  void refusesAPhiThatMissesAPredecessor() {
    int entry = builder.addBlock();
    int next = builder.addBlock();
    builder.add(entry, Op.JUMP, 0);
    builder.setSuccessors(entry, next);
    builder.setIncoming(builder.add(next, Op.PHI, 0), new int[0], new int[0]);
    builder.add(next, Op.UNREACHABLE, 0);

    assertThatThrownBy(builder::build).hasMessageContaining("phi");
  }
}
