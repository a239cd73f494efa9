package io.queuescope.agent.replay;

import java.util.List;

/** What the user should know about an input, as one line that begins with the place. */
record Warning(String line) {
  /** Of a source that speaks of its one input without naming it. */
  static List<Warning> about(String input, List<String> notes) {
    return notes.stream().map(note -> new Warning(input + ": " + note)).toList();
  }

  /** Of a source with several files, such as a recording, whose notes each name their own. */
  static List<Warning> placed(List<String> notes) {
    return notes.stream().map(Warning::new).toList();
  }
}
