package io.queuescope.agent.model.question;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Reading;
import io.queuescope.agent.input.Unit;
import io.queuescope.agent.model.Scenario;
import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.measured.Input;
import io.queuescope.agent.model.measured.Measurements;
import io.queuescope.agent.model.measured.Template;
import io.queuescope.models.Execution;
import io.queuescope.probe.input.InputException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One number of a scenario that a question turns, and the range that it is turned through. */
public final class Knob {
  private static final Pattern SYNTAX = Pattern.compile("([^=]+)=(.+?)\\.\\.(?!\\.)(.+)");

  /** Hides the rounding of the arithmetic that spaces the values. */
  private static final MathContext DIGITS = new MathContext(12);

  /**
   * The model's answer at one value, or why there is none.
   *
   * @param refused null if there is an answer
   */
  record Trial(double value, @Nullable Answer answer, @Nullable String refused) {}

  private final String option;
  private final String key;
  private final Scenario scenario;
  private final List<Input> inputs;
  private final Reading reading;
  private final double from;
  private final double to;

  /**
   * Reads {@code KEY=FROM..TO}.
   *
   * @param option named in refusals
   */
  public Knob(String option, String typed, Scenario scenario, Measurements measurements) {
    Matcher parts = SYNTAX.matcher(typed.strip());
    if (!parts.matches() || parts.group(2).endsWith(".")) {
      throw new InputException(option + " takes KEY=FROM..TO, such as capacity=100Mbit/s..1Gbit/s");
    }
    this.option = option;
    this.scenario = scenario;
    key = parts.group(1).strip();
    inputs = scenario.inputs(measurements);
    reading = discoverReading();
    from = end(parts.group(2), measurements, true);
    to = end(parts.group(3), measurements, false);
    if (from == to) {
      throw new InputException(option + ": the range's two ends must differ");
    }
  }

  String key() {
    return key;
  }

  double from() {
    return from;
  }

  double to() {
    return to;
  }

  boolean isWhole() {
    return reading.whole();
  }

  Unit unit() {
    return reading.unit();
  }

  Scenario scenario() {
    return scenario;
  }

  List<Input> inputs() {
    return inputs;
  }

  String text(double value) {
    return Amounts.precisely(value, unit());
  }

  /** Up to {@code count} different values from one end to the other. */
  double[] values(int count, boolean logarithmic) {
    if (logarithmic && Math.min(from, to) <= 0) {
      throw new InputException("--log needs a range above 0");
    }
    return IntStream.range(0, count)
        .mapToDouble(step -> (double) step / (count - 1))
        .map(
            share ->
                logarithmic ? from * Math.pow(to / from, share) : from * (1 - share) + to * share)
        .map(
            value ->
                isWhole()
                    ? (double) Math.round(value)
                    : BigDecimal.valueOf(value).round(DIGITS).doubleValue())
        .distinct()
        .toArray();
  }

  Scenario at(double value) {
    // The exponent keeps 1.234 from being read as a thousand and more.
    String number = BigDecimal.valueOf(value).toPlainString() + "e0";
    return scenario.edited(
        root -> ScenarioKey.set(root, key, old -> old.substitute(text(value), number)));
  }

  Trial solve(double value, Execution execution) {
    Scenario turned = at(value);
    try {
      return new Trial(value, turned.answer(inputs, execution), null);
    } catch (InputException e) {
      return new Trial(value, null, turned.causeOf(e));
    }
  }

  InputException error(String cause) {
    return new InputException(option + ": " + cause);
  }

  /** Only the model knows the key's unit, so it is started on a scenario that makes it tell. */
  private Reading discoverReading() {
    try {
      scenario
          .edited(root -> ScenarioKey.set(root, key, Node::askingHowItIsRead))
          .answer(inputs, Execution.quiet());
    } catch (Reading.Told told) {
      return told.reading();
    } catch (InputException e) {
      throw error(String.valueOf(e.getMessage()));
    }
    throw error("'" + key + "' is no number that the model reads in this scenario");
  }

  private double end(String typed, Measurements measurements, boolean first) {
    double value;
    try {
      if (typed.contains("${")) {
        Template gap = new Template(first ? "FROM" : "TO", "end: " + typed);
        double measured = gap.fill(gap.inputs(measurements)).get("end").quantity(unit());
        value = isWhole() ? Math.rint(measured) : measured;
      } else {
        value = unit().parse(typed);
      }
    } catch (InputException e) {
      throw error(key + ": " + e.getMessage());
    }
    if (isWhole() && value != Math.rint(value)) {
      throw error(key + " is a count, so the range's ends must be whole numbers");
    }
    if (value != 0 && !(Math.abs(value) >= 1e-40 && Math.abs(value) <= 1e40)) {
      throw error("the range's ends must be 0, or from 1e-40 to 1e40");
    }
    return value;
  }
}
