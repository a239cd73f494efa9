package io.queuescope.agent.model.kind.multicast;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.kind.Figure;
import io.queuescope.agent.model.kind.Figure.Metric;
import io.queuescope.agent.model.kind.Sampled;
import io.queuescope.agent.model.plot.Chart;
import io.queuescope.agent.model.plot.Chart.Axis;
import io.queuescope.agent.model.plot.Chart.Bars;
import io.queuescope.agent.model.plot.Chart.Group;
import io.queuescope.agent.output.Table;
import io.queuescope.models.Interval;
import io.queuescope.models.multicast.Multicast.Blocking;
import io.queuescope.models.multicast.Multicast.Method;
import io.queuescope.models.multicast.Multicast.Population;
import io.queuescope.models.multicast.Multicast.PopulationResult;
import io.queuescope.models.multicast.Multicast.Result;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A solved multicast tree, in each form that it is shown in. */
final class MulticastView {
  private static final int MOST_CHANNELS_LISTED = 16;
  private static final int WORST_CHANNELS_LISTED = 5;
  private static final int MOST_POPULATIONS_LISTED = 12;

  /** With more, the JSON would pass 30 MB, and keeps only each population's worst channels. */
  private static final int MOST_FIGURES_IN_JSON = 120_000;

  record ChannelDocument(
      double timeBlocking,
      @Nullable List<Double> timeBlockingCi95,
      double callBlocking,
      @Nullable List<Double> callBlockingCi95) {}

  record PopulationDocument(
      @Nullable Double callBlocking,
      @Nullable List<Double> callBlockingCi95,
      Map<String, ChannelDocument> channels) {}

  record Document(
      String method,
      boolean converged,
      @Nullable Long samples,
      Map<String, PopulationDocument> populations) {}

  private record Row(String population, String channel, Blocking blocking) {}

  private static final Comparator<Row> WORST_FIRST =
      Comparator.comparingDouble(row -> -row.blocking().call().value());

  private final Map<String, PopulationResult> populations = new LinkedHashMap<>();
  private final List<String> channels;
  private final Result result;
  private final boolean exact;
  private final boolean approximate;

  MulticastView(List<Population> viewers, List<String> channels, Result result) {
    for (int p = 0; p < viewers.size(); p++) {
      populations.put(viewers.get(p).name(), result.populations().get(p));
    }
    this.channels = channels;
    this.result = result;
    exact = result.method() == Method.EXACT;
    approximate = result.method() == Method.REDUCED_LOAD;
  }

  Answer answer() {
    return new Answer(words(), List.of(table()), document(), figures(), this::charts);
  }

  private List<Row> rows(String name, PopulationResult population) {
    List<Row> rows = new ArrayList<>();
    for (int c = 0; c < channels.size(); c++) {
      rows.add(new Row(name, channels.get(c), population.channels().get(c)));
    }
    return rows;
  }

  private List<String> words() {
    List<Row> rows = new ArrayList<>();
    populations.forEach((name, population) -> rows.addAll(rows(name, population)));
    Row worst = rows.stream().min(WORST_FIRST).orElseThrow();
    List<String> words = new ArrayList<>();
    words.add(
        worst.blocking().call().high() == 0
            ? "No request is refused."
            : (rows.size() > 1 && result.converged() ? "The worst" : "The")
                + " call blocking is "
                + text(worst.blocking().call())
                + ", for channel "
                + worst.channel()
                + " in "
                + worst.population()
                + ".");
    words.add(
        exact
            ? "The result is exact, whatever the law of the viewers' stays."
            : approximate
                ? Sampled.approximation(result.converged(), result.samples())
                : Sampled.provenance(
                    Node.word(result.method()),
                    result.samples() + " samples",
                    result.converged(),
                    result.method() == Method.MONTE_CARLO
                        ? "Use inverse-convolution, or raise effort."
                        : "Raise effort, or report fewer channels."));
    if (populations.size() > MOST_POPULATIONS_LISTED) {
      words.add(
          "The table and the plot have the worst of the %d populations, and one of any that fare alike."
              .formatted(populations.size()));
    }
    if (!isJsonWhole()) {
      words.add(
          "The table and --json have each population's worst channels; name others in 'report'.");
    } else if (channels.size() > MOST_CHANNELS_LISTED) {
      words.add("The table has each population's worst channels; --json has all.");
    }
    return words;
  }

  private String text(Interval blocking) {
    return approximate ? Sampled.probability(blocking.value()) : Sampled.probability(blocking);
  }

  private boolean isJsonWhole() {
    return (long) populations.size() * channels.size() <= MOST_FIGURES_IN_JSON;
  }

  private List<Row> worstRows(String name, PopulationResult population) {
    return rows(name, population).stream()
        .sorted(WORST_FIRST)
        .limit(WORST_CHANNELS_LISTED)
        .toList();
  }

  private Map<String, PopulationResult> listed() {
    if (populations.size() <= MOST_POPULATIONS_LISTED) {
      return populations;
    }
    Map<PopulationResult, String> distinct = new LinkedHashMap<>();
    populations.forEach((name, population) -> distinct.putIfAbsent(population, name));
    Map<String, PopulationResult> listed = new LinkedHashMap<>();
    distinct.entrySet().stream()
        .sorted(Comparator.comparingDouble(entry -> -badness(entry.getKey())))
        .limit(MOST_POPULATIONS_LISTED)
        .forEachOrdered(entry -> listed.put(entry.getValue(), entry.getKey()));
    return listed;
  }

  private static double badness(PopulationResult population) {
    return population
        .callBlocking()
        .map(Interval::value)
        .orElseGet(() -> population.channels().stream().mapToDouble(c -> c.call().value()).sum());
  }

  private Table table() {
    Table table =
        new Table("population", "channel", "call blocking", exact ? "time blocking" : "interval");
    listed()
        .forEach(
            (name, population) -> {
              population.callBlocking().ifPresent(all -> addRow(table, name, "(all)", all, ""));
              boolean many = channels.size() > MOST_CHANNELS_LISTED;
              for (Row row : many ? worstRows(name, population) : rows(name, population)) {
                String time = Sampled.probability(row.blocking().time());
                addRow(table, name, row.channel(), row.blocking().call(), time);
              }
            });
    return table;
  }

  private void addRow(Table table, String population, String channel, Interval call, String time) {
    String last =
        exact
            ? time
            : approximate ? Sampled.doubt(call) : Sampled.range(call, Sampled::probability);
    table.row(population, channel, text(call), last);
  }

  private @Nullable List<Double> ends(Interval interval) {
    return exact ? null : Sampled.ends(interval);
  }

  private Document document() {
    Map<String, PopulationDocument> documents = new LinkedHashMap<>();
    populations.forEach(
        (name, population) -> {
          Map<String, ChannelDocument> byChannel = new LinkedHashMap<>();
          for (Row row : isJsonWhole() ? rows(name, population) : worstRows(name, population)) {
            Interval time = row.blocking().time();
            Interval call = row.blocking().call();
            byChannel.put(
                row.channel(),
                new ChannelDocument(time.value(), ends(time), call.value(), ends(call)));
          }
          Optional<Interval> all = population.callBlocking();
          documents.put(
              name,
              new PopulationDocument(
                  all.map(Interval::value).orElse(null),
                  all.map(this::ends).orElse(null),
                  byChannel));
        });
    return new Document(
        Node.word(result.method()), result.converged(), exact ? null : result.samples(), documents);
  }

  /** Each population's average, or else the channels that were singled out. */
  private List<Figure> figures() {
    Map<String, Interval> headline = new LinkedHashMap<>();
    populations.forEach(
        (name, population) ->
            population
                .callBlocking()
                .ifPresentOrElse(
                    all -> headline.put(name, all),
                    () ->
                        rows(name, population)
                            .forEach(
                                r -> headline.put(name + "/" + r.channel(), r.blocking().call()))));
    return headline.entrySet().stream()
        .filter(entry -> approximate || Sampled.isKnown(entry.getValue()))
        .map(entry -> Metric.BLOCKING.of(entry.getKey(), entry.getValue().value()))
        .toList();
  }

  private List<Chart> charts() {
    List<Group> groups = new ArrayList<>();
    listed()
        .forEach(
            (name, population) ->
                groups.add(
                    new Group(
                        name, population.channels().stream().map(c -> c.call().value()).toList())));
    return List.of(
        new Bars(
            "Call blocking by channel",
            "channel",
            channels,
            Axis.log("share of requests refused"),
            groups));
  }
}
