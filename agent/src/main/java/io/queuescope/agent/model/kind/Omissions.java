package io.queuescope.agent.model.kind;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.queuescope.models.RefusedException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Collects the policies that a scenario is too large for, so that the others still answer. */
public final class Omissions {
  private record Document(@JsonUnwrapped Object result, Map<String, String> omittedPolicies) {}

  private final Map<String, String> reasons = new LinkedHashMap<>();

  public void add(Enum<?> policy, RefusedException tooLarge) {
    reasons.put(policy.toString(), String.valueOf(tooLarge.getMessage()));
  }

  /** Refuses the scenario if none of its policies is left. */
  public void requireAny(Map<?, ?> answered) {
    if (answered.isEmpty()) {
      throw new RefusedException(reasons.values().iterator().next());
    }
  }

  /** The answer, saying what it leaves out. */
  public Answer tell(Answer answer) {
    if (reasons.isEmpty()) {
      return answer;
    }
    Stream<String> notes = reasons.values().stream().map(why -> "Left out: " + why + ".");
    List<String> words = Stream.concat(answer.words().stream(), notes).toList();
    return new Answer(
        words,
        answer.tables(),
        new Document(answer.result(), reasons),
        answer.figures(),
        answer.charts());
  }
}
