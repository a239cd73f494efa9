package io.queuescope.agent.model;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.output.Table;
import io.queuescope.agent.output.Terminal;
import io.queuescope.models.Execution;
import java.util.List;

/** A scenario, solved. */
public final class ScenarioRun {
  private final Answer answer;

  public ScenarioRun(Node scenario, Execution execution) {
    answer = ModelKinds.solve(scenario, execution);
  }

  /** The JSON document. */
  public Object result() {
    return answer.result();
  }

  /** The model's natural pictures, which may take further solving. */
  public List<Chart> charts() {
    return answer.charts().get();
  }

  /** The answer in words, then its tables. */
  public String text() {
    StringBuilder text = new StringBuilder();
    answer.words().forEach(sentence -> text.append(Terminal.printable(sentence)).append('\n'));
    for (Table table : answer.tables()) {
      text.append('\n').append(table.render());
    }
    return text.toString();
  }
}
