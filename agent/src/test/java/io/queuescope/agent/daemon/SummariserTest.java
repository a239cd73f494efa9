package io.queuescope.agent.daemon;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class SummariserTest {
  @Test
  void choresThatComeDuringAPauseAreDoneInOrderAndItStillEnds() throws Exception {
    Summariser summariser = new Summariser();
    List<Integer> done = new CopyOnWriteArrayList<>();
    summariser.submit(() -> done.add(1)).get(30, SECONDS);
    summariser.execute(() -> done.add(2));
    summariser.submit(() -> done.add(3)).get(30, SECONDS);
    summariser.shutdownNow();

    assertThat(done).containsExactly(1, 2, 3);
    assertThat(summariser.awaitTermination(30, SECONDS)).isTrue();
  }
}
