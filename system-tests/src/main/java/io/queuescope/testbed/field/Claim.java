package io.queuescope.testbed.field;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Set;
import java.util.TreeSet;

/** One thing that a report says, beside the truth. */
public sealed interface Claim {
  Outcome outcome();

  enum Outcome {
    /** The right word, or an estimate within the tolerance. */
    RIGHT,
    /** An estimate outside the tolerance, whose interval holds the truth. */
    ROUGH,
    /** A lower bound that holds, within the tolerance. */
    BOUND,
    UNKNOWN,
    WRONG
  }

  /** An estimate in the report's JSON. The tolerance is in the figure's own unit. */
  record Figure(JsonNode estimate, double truth, double tolerance) implements Claim {
    public double value() {
      return estimate.path("value").asDouble();
    }

    public boolean hasInterval() {
      return estimate.has("low");
    }

    public boolean covers() {
      return hasInterval()
          && estimate.path("low").asDouble() <= truth
          && truth <= estimate.path("high").asDouble();
    }

    public boolean isBound() {
      return estimate.path("status").asText().equals("lower_bound");
    }

    @Override
    public Outcome outcome() {
      if (!estimate.has("value")) {
        return Outcome.UNKNOWN;
      }
      if (isBound()) {
        return value() <= truth + tolerance ? Outcome.BOUND : Outcome.WRONG;
      }
      if (Math.abs(value() - truth) <= tolerance) {
        return Outcome.RIGHT;
      }
      return covers() ? Outcome.ROUGH : Outcome.WRONG;
    }
  }

  /** A word, of which any in {@code truths} is right. */
  record Word(String said, Set<String> truths) implements Claim {
    static Word of(JsonNode said, Set<String> truths) {
      return new Word(said.asText("unknown"), new TreeSet<>(truths));
    }

    @Override
    public Outcome outcome() {
      if (said.equals("unknown")) {
        return Outcome.UNKNOWN;
      }
      return truths.contains(said) ? Outcome.RIGHT : Outcome.WRONG;
    }
  }
}
