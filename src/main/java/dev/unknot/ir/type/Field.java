package dev.unknot.ir.type;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A member of a struct, whichever object it is in. */
public record Field(Struct owner, Struct.Member member) {
  /** The named members at this offset; several if they are bit-fields of one word. */
  public List<Struct.Member> sharers() {
    return owner.members().stream()
        .filter(other -> other.offset() == member.offset() && !other.name().isEmpty())
        .toList();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Field field
        && member.offset() == field.member.offset()
        && owner.type().equals(field.owner.type());
  }

  @Override
  public int hashCode() {
    return owner.type().name().hashCode() * 31 + Long.hashCode(member.offset());
  }
}
