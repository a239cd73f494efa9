package io.queuescope.agent.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.queuescope.probe.input.InputException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class YamlFileTest {
  @TempDir Path folder;

  private static Node parse(String text) {
    return YamlFile.parse("a.yaml", text);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-8,false",
    "UTF-16LE,true",
    "UTF-16LE,false",
    "UTF-16BE,true",
    "UTF-16BE,false",
    "UTF-32LE,true"
  })
  void everyUnicodeEncodingReadsTheSame(String charset, boolean marked) throws IOException {
    Path file =
        Files.write(
            folder.resolve("a.yaml"),
            ((marked ? "\uFEFF" : "") + "Name: Zürich\r\n\r\nTrain-Rate: 4/s\r\n")
                .getBytes(Charset.forName(charset)));
    Node root = YamlFile.read(file).allowKeys("name", "train_rate");
    assertThat(root.get("name").text()).isEqualTo("Zürich");
    assertThat(root.get("train_rate").positive(Unit.PER_SECOND)).isEqualTo(4);
  }

  @Test
  void aLegacyCodePageIsHarmlessInACommentAndRefusedInAValue() throws IOException {
    Path file = Files.write(folder.resolve("a.yaml"), "# Zürich\nname: a".getBytes(ISO_8859_1));
    assertThat(YamlFile.read(file).get("name").text()).isEqualTo("a");
    Files.write(file, "\nname: Zürich".getBytes(ISO_8859_1));
    assertThatThrownBy(() -> YamlFile.read(file))
        .hasMessageContaining("a.yaml:2")
        .hasMessageContaining("UTF-8");
  }

  @Test
  void aMisspeltKeyIsRefusedWithItsLineAndASuggestion() {
    assertThatThrownBy(
            () ->
                parse("link:\n  size: 1\n  capasity: 2").get("link").allowKeys("size", "capacity"))
        .hasMessage("a.yaml:3: link.capasity: unknown key; did you mean 'capacity'?");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"a: [1,500B]", "a: [0,5, 0,25]", "a: {size: 1,500B}", "a: {p: 0,5}", "a: [2,05]"})
  void aCommaThatYamlWouldTakeForASeparatorIsRefused(String text) {
    assertThatThrownBy(() -> parse(text)).hasMessageContaining("comma");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"a: [1,2,3]|3", "a: [0,6Mbit/s,20Mbit/s]|3", "a: [1, 500B]|2", "a: [0,1e3]|2"})
  void aListWithoutSpacesIsStillAList(String text, int items) {
    assertThat(parse(text).get("a").items()).hasSize(items);
  }

  @Test
  void aKeyGivenTwiceIsRefusedInAnyLetterCase() {
    assertThatThrownBy(() -> parse("a: 1\na: 2"))
        .hasMessageContaining("a.yaml:2")
        .hasMessageContaining("twice");
    assertThatThrownBy(() -> parse("a: 1\nA: 2").get("a")).hasMessageContaining("twice");
  }

  @Test
  void jsonMayHaveTabsAndEscapedSlashes() {
    assertThat(parse("[\n\t{\n\t\t\"a\":\t\"10\\/s \\\\/\"\n\t}\n]").items().get(0).get("a").text())
        .isEqualTo("10/s \\/");
  }

  @Test
  void anchorsAndMergesWork() {
    Node second = parse("first: &base {a: 1, b: 2}\nsecond: {<<: *base, b: 3}").get("second");
    assertThat(second.get("a").text() + second.get("b").text()).isEqualTo("13");
  }

  @Test
  void aliasBombsCyclesAndDeepNestingAreRefused() {
    StringBuilder bomb = new StringBuilder("a0: &a0 [x, x]\n");
    for (int level = 1; level < 30; level++) {
      bomb.append("a%d: &a%d [*a%d, *a%d]\n".formatted(level, level, level - 1, level - 1));
    }
    for (String text :
        new String[] {
          bomb.toString(),
          "a: &a [*a]",
          "a: &a {<<: *a}",
          "[".repeat(100_000),
          "a: [" + "1, ".repeat(1_000_000) + "]"
        }) {
      assertThatThrownBy(() -> parse(text))
          .isInstanceOf(InputException.class)
          .hasMessageContaining("limit");
    }
  }

  @Test
  void anyDamageGivesNodesOrOneLine() {
    SplittableRandom random = new SplittableRandom(1);
    String clean =
        "model: queue\nlinks: &l\n  - {a: 1, b: [2, 3]}\n  - 'x'\nother: *l\ntext: |\n  words\n";
    String marks = "{}[]:,&*!|>'\"#%@`-?\t\n \\\0<";
    int refused = 0;
    for (int trial = 0; trial < 3000; trial++) {
      StringBuilder text = new StringBuilder(clean);
      for (int edit = 0; edit < 3; edit++) {
        text.setCharAt(random.nextInt(text.length()), marks.charAt(random.nextInt(marks.length())));
      }
      try {
        parse(text.toString());
      } catch (InputException refusal) {
        assertThat(refusal.getMessage()).startsWith("a.yaml");
        refused++;
      }
    }
    assertThat(refused).isBetween(500, 2999);
  }
}
