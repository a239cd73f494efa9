package io.queuescope.system.release;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.testbed.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Writes the lists that {@link ReleaseTest} checks. No part of CI: run it on a new release. */
class NoteRelease {
  /** Long enough for a path's first reports. */
  private static final Duration WARM_UP = Duration.ofSeconds(15);

  @Test
  void noteWhatTheProgramOffers() throws IOException {
    try (Surface release = new Surface()) {
      write("java-api", Surface.javaApi());
      write("options", release.options());
      write("replay", release.replay());
      write("models", release.models());
      release.startAgent();
      Await.pause(WARM_UP);
      write("agent", release.agent());
    }
  }

  private static void write(String list, Set<String> items) throws IOException {
    assertThat(items).as(list).isNotEmpty();
    Files.write(Surface.RELEASE.resolve(list + ".txt"), items);
  }
}
