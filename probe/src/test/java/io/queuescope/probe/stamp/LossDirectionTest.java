package io.queuescope.probe.stamp;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.collector.Fate;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LossDirectionTest {
  /** Each word is a probe: the reflector's number in its reply, or a dash if none came. */
  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "lost on the way out,          0 1 - 2,                F",
    "lost on the way back,         0 1 - 3,                R",
    "the first probes,             - - 1,                  RF",
    "both kinds in one run,        0 - - - 2,              RFF",
    "requests swapped before,      0 2 1 - 3,              F",
    "requests swapped after,       0 - 2 1,                F",
    "requests swapped across,      0 2 - 1 3,              F",
    "a restart,                    0 1 2 - - 0 1,          UU",
    "a rebinding without loss,     0 1 2 0 - 2,            R",
    "a counter shared with others, 0 - 9 - 25,             UU",
    "a counter that stands still,  0 - 0,                  U",
    "the counter wraps,            -2 - - 1,               RR",
    "the counter changes sign,     2147483646 - - 2147483648, RF",
  })
  void splitsLossesByTheReflectorsCount(String name, String replies, String expected) {
    assertThat(directions(replies.split(" "), 1000)).isEqualTo(expected);
  }

  /** In the second case it has taken the place of one that counts. */
  @ParameterizedTest
  @CsvSource({"0 1 - 3 - - 6, UUU", "0 - 1 - 4 - 6, UUU"})
  void aReflectorThatCopiesTheNumberTellsNothing(String replies, String expected) {
    assertThat(directions(replies.split(" "), 0)).isEqualTo(expected);
  }

  private static String directions(String[] replies, int firstSequence) {
    LossDirection direction = new LossDirection();
    direction.startSession();
    for (int i = 0; i < replies.length; i++) {
      if (!replies[i].equals("-")) {
        direction.onReply(firstSequence + i, (int) Long.parseLong(replies[i]));
      }
    }
    StringBuilder found = new StringBuilder();
    for (int i = 0; i < replies.length; i++) {
      int answered = i;
      while (replies[answered].equals("-")) {
        answered++;
      }
      int number = (int) Long.parseLong(replies[answered]);
      if (answered == i) {
        direction.received(number);
      } else {
        Fate fate = direction.lost(answered - i, number);
        found.append(fate.name().charAt("LOST_".length()));
      }
    }
    return found.toString();
  }
}
