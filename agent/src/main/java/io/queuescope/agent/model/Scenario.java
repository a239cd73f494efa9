package io.queuescope.agent.model;

import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.YamlFile;
import io.queuescope.agent.model.kind.Answer;
import io.queuescope.agent.model.measured.Input;
import io.queuescope.agent.model.measured.Measurements;
import io.queuescope.agent.model.measured.Template;
import io.queuescope.models.Execution;
import io.queuescope.probe.input.InputException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A question for a planning model, which may leave gaps for measured figures. Immutable, and equal
 * to another with the same name and text.
 */
public final class Scenario {
  private final String label;
  private final String text;
  private final Template template;
  private final ModelKinds kind;
  private final @Nullable UnaryOperator<Node> edit;

  private Scenario(String label, String text) {
    this.label = label;
    this.text = text;
    template = new Template(label, text);
    kind = ModelKinds.of(template.root());
    edit = null;
  }

  private Scenario(Scenario original, UnaryOperator<Node> edit) {
    label = original.label;
    text = original.text;
    template = original.template;
    kind = original.kind;
    this.edit = edit;
  }

  /** The scenario of the same text, which {@code change} alters after its gaps are filled. */
  public Scenario edited(UnaryOperator<Node> change) {
    return new Scenario(this, change);
  }

  /** Reads a scenario for measurements yet to come, so it refuses a misspelt figure now. */
  public static Scenario read(Path file) {
    return parse(file.toString(), YamlFile.text(file));
  }

  /** As {@link #read}, naming the text {@code label} in messages. */
  public static Scenario parse(String label, String text) {
    Scenario scenario = new Scenario(label, text);
    scenario.template.checkNames();
    return scenario;
  }

  /** Reads a scenario for a report on file, which may hold figures that this version does not. */
  public static Scenario readForAnyReport(Path file) {
    return new Scenario(file.toString(), YamlFile.text(file));
  }

  /** The model's name, such as {@code red}. */
  public String kind() {
    return Node.word(kind);
  }

  public boolean usesPath() {
    return template.usesPath();
  }

  public boolean usesCapture() {
    return template.usesCapture();
  }

  /** The figures that it uses. Refuses, with the reason, one that is unknown or only a bound. */
  public List<Input> inputs(Measurements measurements) {
    return template.inputs(measurements);
  }

  /** Solves it for its {@link #inputs}, and again at the ends of their intervals. */
  public ScenarioRun solve(List<Input> inputs, Execution execution) {
    return new ScenarioRun(this, inputs, execution);
  }

  /** Solves it for these values of its inputs alone. */
  public Answer answer(List<Input> inputs, Execution execution) {
    Node filled = template.fill(inputs);
    return ModelKinds.solve(edit == null ? filled : edit.apply(filled), execution);
  }

  /** A refusal without the file and line that it starts with. */
  public String causeOf(InputException refusal) {
    String message = String.valueOf(refusal.getMessage());
    return message.startsWith(label)
        ? message.substring(label.length()).replaceFirst("^(:\\d+)?: ", "")
        : message;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Scenario that
        && label.equals(that.label)
        && text.equals(that.text)
        && Objects.equals(edit, that.edit);
  }

  @Override
  public int hashCode() {
    return Objects.hash(label, text);
  }
}
