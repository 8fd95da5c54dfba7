package dev.unknot.frontend.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.unknot.frontend.input.binary.Digest;
import dev.unknot.frontend.input.binary.Slice;
import dev.unknot.frontend.input.compiler.Clang;
import dev.unknot.frontend.input.compiler.Disassembler;
import dev.unknot.frontend.input.compiler.Downgrade;
import dev.unknot.frontend.input.compiler.Producer;
import dev.unknot.frontend.llvm.BadModuleException;
import dev.unknot.frontend.llvm.Worker;
import dev.unknot.ir.Unit;
import dev.unknot.ir.codec.UnitCodec;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Optional;

/** Takes one part at a time to a unit, and explains each way that can fail. */
final class InputReader {
  private static final int NEWEST = Producer.NEWEST_READABLE;

  private final Clang clang;
  private final Disassembler disassembler;
  private final Worker worker;
  private final Cache cache;

  /** A unit, with the key of its content if there is a cache. */
  record Read(Unit unit, String key, boolean cached) {}

  InputReader(Clang clang, Disassembler disassembler, Worker worker, Cache cache) {
    this.cache = cache;
    this.clang = clang;
    this.disassembler = disassembler;
    this.worker = worker;
  }

  Read read(Part part) throws BadInputException {
    String place = part instanceof Part.Stored stored ? stored.place() : "";
    try {
      if (!cache.isOn() || part instanceof Part.Source) {
        worker.warmUp();
      }
      byte[] module =
          part instanceof Part.Source source ? clang.compile(source) : content((Part.Stored) part);
      String name = part.file() + (place.isEmpty() ? "" : " (" + place + ")");
      String recorded = part instanceof Part.Stored stored ? stored.digest() : "";
      String digest = cache.isOn() || !recorded.isEmpty() ? Digest.of(module) : "";
      // The digest catches damage that LLVM would read as different code.
      if (!recorded.isEmpty() && !recorded.equals(digest)) {
        throw BadInputException.lostFromCapture();
      }
      String key = cache.isOn() ? cache.key("unit", digest.getBytes(UTF_8)) : "";
      Optional<byte[]> known = cache.get(key);
      byte[] encoded = known.isPresent() ? known.get() : lower(part, name, module);
      if (known.isEmpty()) {
        cache.put(key, encoded);
      }
      Unit unit = UnitCodec.decode(encoded);
      return new Read(
          new Unit(name, unit.hasDebugInfo(), unit.symbols(), unit.aliases(), unit.structs()),
          key,
          known.isPresent());
    } catch (BadInputException e) {
      throw e.within(place);
    } catch (IOException e) {
      throw new BadInputException(
          "LLVM could not be started: " + e.getMessage(),
          "set XDG_CACHE_HOME to a folder with 300 MB free from which programs may run");
    }
  }

  private static byte[] content(Part.Stored part) throws BadInputException {
    if (part.pieces().stream().mapToLong(Slice::length).sum() > Slice.MAX_BYTES) {
      throw new BadInputException(
          "it is larger than 2 GB", "name the modules that it was linked from");
    }
    try {
      if (part.pieces().size() == 1) {
        return part.pieces().get(0).bytes();
      }
      ByteArrayOutputStream joined = new ByteArrayOutputStream();
      for (Slice piece : part.pieces()) {
        joined.writeBytes(piece.bytes());
      }
      return joined.toByteArray();
    } catch (IOException e) {
      throw BadInputException.unreadable(e);
    }
  }

  private byte[] lower(Part part, String name, byte[] content)
      throws BadInputException, IOException {
    Format format = Format.of(part.file(), content);
    if (format != Format.BITCODE && format != Format.TEXTUAL_IR) {
      throw new BadInputException(
          format == Format.EMPTY ? "it is empty" : "it is not bitcode", "compile it again");
    }
    byte[] module = format == Format.BITCODE ? content : TextFile.decode(content).getBytes(UTF_8);
    Optional<Producer> newer = Producer.of(format, module).filter(Producer::isTooNew);
    Optional<String> text = Optional.empty();
    if (newer.isPresent()) {
      text =
          format == Format.BITCODE
              ? disassembler.text(module, newer.get())
              : Optional.of(new String(module, ISO_8859_1));
    }
    try {
      return worker.lowerEncoded(
          name, text.map(ir -> new Downgrade().apply(ir).getBytes(ISO_8859_1)).orElse(module));
    } catch (BadModuleException e) {
      throw newer.isPresent() && !e.isExhaustion()
          ? tooNew(newer.get(), text.isPresent(), e)
          : explain(e, format);
    }
  }

  private static BadInputException tooNew(
      Producer producer, boolean translated, BadModuleException failure) {
    String older = "compile it with clang " + NEWEST + " or older, or use `unknot capture`";
    return new BadInputException(
        "it was written by %s, which is too new for Unknot's LLVM %d (%s)"
            .formatted(producer.name(), NEWEST, failure.getMessage()),
        translated
            ? older
            : "put llvm-dis-%d or clang-%<d on the PATH, or %s".formatted(producer.major(), older));
  }

  private static BadInputException explain(BadModuleException failure, Format format) {
    String reason = String.valueOf(failure.getMessage());
    if (failure.isExhaustion()) {
      return new BadInputException(
          reason, "compile it again in case it is damaged; if it is large, use fewer --jobs");
    }
    return format == Format.BITCODE
        ? new BadInputException("the bitcode is damaged: " + reason, "compile it again")
        : new BadInputException(
            "it is not valid IR for LLVM " + NEWEST + ": " + reason,
            "fix it, or give bitcode, which unlike text stays readable across versions of LLVM");
  }
}
