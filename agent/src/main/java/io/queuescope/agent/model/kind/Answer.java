package io.queuescope.agent.model.kind;

import io.queuescope.agent.model.plot.Chart;
import io.queuescope.agent.output.Table;
import java.util.List;
import java.util.function.Supplier;

/**
 * A solved scenario, in each form that it is shown in.
 *
 * @param words the short answer, then any caveats: a sentence or two each
 * @param result the JSON document, as records, maps and lists; it holds no NaN or infinity
 * @param figures the headline numbers, which become gauges and are given again at the ends of
 *     measured intervals
 * @param charts the model's natural pictures, computed only when asked for
 */
public record Answer(
    List<String> words,
    List<Table> tables,
    Object result,
    List<Figure> figures,
    Supplier<List<Chart>> charts) {

  public List<Figure> knownFigures() {
    return figures.stream().filter(figure -> Double.isFinite(figure.value())).toList();
  }
}
