package io.queuescope.agent;

import io.queuescope.agent.input.Unit;
import io.queuescope.probe.input.InputException;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/**
 * Reads options that take a quantity. None may be negative; a command checks any narrower range.
 */
final class Converters {
  private Converters() {}

  private abstract static class Quantity implements ITypeConverter<Double> {
    private final Unit unit;

    Quantity(Unit unit) {
      this.unit = unit;
    }

    @Override
    public Double convert(String text) {
      try {
        double value = unit.parse(text);
        if (value < 0) {
          throw new TypeConversionException("'" + text + "' must not be negative");
        }
        return value;
      } catch (InputException e) {
        throw new TypeConversionException(e.getMessage());
      }
    }
  }

  static final class BitRate extends Quantity {
    BitRate() {
      super(Unit.BITS_PER_SECOND);
    }
  }

  static final class Seconds extends Quantity {
    Seconds() {
      super(Unit.SECONDS);
    }
  }

  static final class Bytes extends Quantity {
    Bytes() {
      super(Unit.BYTES);
    }
  }

  static final class PerSecond extends Quantity {
    PerSecond() {
      super(Unit.PER_SECOND);
    }
  }
}
