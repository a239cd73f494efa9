package io.queuescope.agent.model.kind;

/**
 * One headline number of an answer.
 *
 * @param metric what it measures
 * @param className the class, channel, link or policy that it is about; empty for the whole model
 */
public record Figure(Metric metric, String className, double value) {

  /**
   * A kind of figure. Models that give the same quantity share one name and help text.
   *
   * @param name what follows {@code queuescope_model_}, ending in a base unit, such as {@code
   *     blocking_ratio}
   * @param verdict whether the value is 1 for yes and 0 for no
   */
  public record Metric(String name, String help, boolean verdict) {
    public static final Metric LOAD = quantity("load_ratio", "Offered traffic over capacity.");
    public static final Metric LOSS = quantity("loss_ratio", "Share of the traffic that is lost.");
    public static final Metric BLOCKING =
        quantity("blocking_ratio", "Probability that a call or a join is refused.");
    public static final Metric THROUGHPUT =
        quantity("throughput_bytes_per_second", "Rate that a flow gets.");
    public static final Metric TRANSFER_TIME =
        quantity("transfer_seconds", "Mean time that a transfer takes.");
    public static final Metric FLOWS = quantity("flows", "Mean number of flows in progress.");

    public static Metric quantity(String name, String help) {
      return new Metric(name, help, false);
    }

    public static Metric verdict(String name, String help) {
      return new Metric(name, help, true);
    }

    public Figure of(double value) {
      return new Figure(this, "", value);
    }

    public Figure of(String className, double value) {
      return new Figure(this, className, value);
    }

    public Figure of(boolean holds) {
      return of(holds ? 1 : 0);
    }
  }
}
