package io.queuescope.agent.model.kind.fluid;

import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.kind.Figure;
import io.queuescope.agent.model.kind.Figure.Metric;
import io.queuescope.agent.model.kind.Sampled;
import io.queuescope.agent.output.Table;
import io.queuescope.collector.Quantities;
import io.queuescope.models.Interval;
import io.queuescope.models.fluid.Fluid;
import io.queuescope.models.fluid.Fluid.Loss;
import io.queuescope.models.fluid.Fluid.Sizing;
import io.queuescope.models.fluid.Fluid.Twist;
import io.queuescope.models.fluid.Fluid.TwistedSource;
import io.queuescope.models.fluid.Source;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A solved fluid scenario, in each form that it is shown in. */
final class FluidView {
  private static final Metric NEEDED_BUFFER =
      Metric.quantity("needed_buffer_bytes", "Buffer at which the loss is the target.");
  private static final Metric TENFOLD_BUFFER =
      Metric.quantity(
          "tenfold_buffer_bytes", "Further buffer that divides the loss of a large one by ten.");

  record LinkDocument(double load) {}

  record SourceDocument(double effectiveBandwidthBps, List<List<Double>> twistedTransitions) {}

  private final FluidScenario given;
  private final Fluid fluid;
  private final String method;
  private final Optional<Twist> twist;

  /** The buffer, given or found, and its loss; empty if nothing was simulated. */
  private final Optional<Sizing> sizing;

  FluidView(FluidScenario given, Fluid fluid, String method, Optional<Sizing> sizing) {
    this.given = given;
    this.fluid = fluid;
    this.method = method;
    this.sizing = sizing;
    twist = fluid.twist();
  }

  Answer answer(FluidCharts charts) {
    List<Table> tables = new ArrayList<>(List.of(summary()));
    twist.ifPresent(found -> tables.add(sourceTable(found)));
    return new Answer(words(), tables, document(), figures(), () -> charts.draw(sizing));
  }

  /** The buffer that meets the target, if one was asked for and found. */
  private Optional<Interval> neededBuffer() {
    return sizing
        .filter(found -> given.targetLoss().isPresent() && found.loss().converged())
        .map(Sizing::bufferBytes);
  }

  private static double tenfoldBytes(Twist twist) {
    return Math.log(10) / twist.decayPerByte();
  }

  private List<String> words() {
    if (twist.isEmpty()) {
      return List.of(
          "Nothing is lost at "
              + given.lastLink()
              + ", whatever its buffer: its input never exceeds its capacity.");
    }
    List<String> words = new ArrayList<>();
    sizing.ifPresent(found -> words.add(headline(found)));
    words.add(
        "Once the buffer is large, each further "
            + Quantities.bytes(tenfoldBytes(twist.get()))
            + " divides the loss by ten.");
    sizing
        .map(Sizing::loss)
        .filter(loss -> loss.fraction().high() > 0)
        .map(
            loss ->
                Sampled.provenance(method, loss.cycles() + " cycles", loss.converged(), advice()))
        .ifPresent(words::add);
    words.add("Sources are taken not to slow down on loss, and to have no long-range dependence.");
    return words;
  }

  private String advice() {
    return method.equals("monte-carlo")
        ? "Use importance-sampling, or raise effort."
        : "Raise effort.";
  }

  private String headline(Sizing found) {
    String buffer = Quantities.bytes(found.bufferBytes().value());
    Interval fraction = found.loss().fraction();
    String loss = fraction.high() == 0 ? "below 1e-300" : Sampled.probability(fraction);
    String withBuffer = "With a buffer of " + buffer + ", the loss at " + given.lastLink() + " is ";
    if (given.targetLoss().isEmpty()) {
      return withBuffer + loss + ".";
    }
    String target = Sampled.probability(given.targetLoss().get());
    if (neededBuffer().isEmpty()) {
      return "The buffer for a loss of " + target + " was not found. " + withBuffer + loss + ".";
    }
    return found.bufferBytes().value() == 0
        ? "Even without a buffer the loss is "
            + loss
            + ", which meets the target of "
            + target
            + "."
        : "For a loss of "
            + target
            + ", "
            + given.lastLink()
            + " needs a buffer of "
            + buffer
            + ".";
  }

  private Table summary() {
    Table table = new Table("quantity", "value", sizing.isPresent() ? "interval" : "");
    table.row("mean input", Quantities.bitRate(fluid.meanRateBps()), "");
    table.row("peak input", Quantities.bitRate(fluid.peakRateBps()), "");
    given
        .capacitiesBps()
        .forEach(
            (link, bps) ->
                table.row("load of " + link, Quantities.percent(fluid.meanRateBps() / bps), ""));
    neededBuffer()
        .ifPresent(
            bytes ->
                table.row(
                    "buffer needed",
                    Quantities.bytes(bytes.value()),
                    Sampled.range(bytes, Quantities::bytes)));
    if (sizing.isPresent()) {
      Interval loss = sizing.get().loss().fraction();
      table.row("loss", Sampled.probability(loss), Sampled.range(loss, Sampled::probability));
    }
    return table;
  }

  private Table sourceTable(Twist found) {
    Table table = new Table("source", "count", "effective bandwidth of one");
    for (int s = 0; s < given.sources().size(); s++) {
      Source source = given.sources().get(s);
      table.row(
          source.name(),
          Integer.toString(source.count()),
          Quantities.bitRate(found.sources().get(s).effectiveBandwidthBps()));
    }
    return table;
  }

  private Map<String, Object> document() {
    Map<String, Object> document = new LinkedHashMap<>();
    document.put("method", method);
    document.put("mean_rate_bps", fluid.meanRateBps());
    Map<String, LinkDocument> links = new LinkedHashMap<>();
    given
        .capacitiesBps()
        .forEach((link, bps) -> links.put(link, new LinkDocument(fluid.meanRateBps() / bps)));
    document.put("links", links);
    twist.ifPresent(found -> addTwist(found, document));
    neededBuffer().ifPresent(bytes -> add("buffer_bytes", bytes, document));
    if (sizing.isPresent()) {
      Loss loss = sizing.get().loss();
      if (given.targetLoss().isPresent() && !loss.converged()) {
        document.put("last_tried_buffer_bytes", sizing.get().bufferBytes().value());
      }
      add("loss_fraction", loss.fraction(), document);
      add("loss_rate_bps", loss.fraction().times(fluid.meanRateBps()), document);
      document.put("converged", loss.converged());
      document.put("cycles", loss.cycles());
    }
    return document;
  }

  private static void add(String key, Interval interval, Map<String, Object> document) {
    document.put(key, interval.value());
    document.put(key + "_ci95", Sampled.ends(interval));
  }

  private void addTwist(Twist found, Map<String, Object> document) {
    document.put("twist_per_byte", found.twistPerByte());
    document.put("decay_per_byte", found.decayPerByte());
    document.put("twisted_mean_rate_bps", found.meanRateBps());
    Map<String, SourceDocument> sources = new LinkedHashMap<>();
    for (int s = 0; s < given.sources().size(); s++) {
      TwistedSource source = found.sources().get(s);
      sources.put(
          given.sources().get(s).name(),
          new SourceDocument(source.effectiveBandwidthBps(), source.transitions()));
    }
    document.put("sources", sources);
  }

  private List<Figure> figures() {
    List<Figure> figures = new ArrayList<>();
    given
        .capacitiesBps()
        .forEach((link, bps) -> figures.add(Metric.LOAD.of(link, fluid.meanRateBps() / bps)));
    neededBuffer().ifPresent(bytes -> figures.add(NEEDED_BUFFER.of(bytes.value())));
    sizing
        .map(found -> found.loss().fraction())
        .filter(loss -> given.targetLoss().isEmpty() && Sampled.isKnown(loss))
        .ifPresent(loss -> figures.add(Metric.LOSS.of(loss.value())));
    twist.ifPresent(found -> figures.add(TENFOLD_BUFFER.of(tenfoldBytes(found))));
    return figures;
  }
}
