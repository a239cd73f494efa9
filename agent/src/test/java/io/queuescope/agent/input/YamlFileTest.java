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
  void whatPassesALimitIsRefused() {
    StringBuilder bomb = new StringBuilder("a0: &a0 [x, x]\n");
    for (int level = 1; level < 30; level++) {
      bomb.append("a%d: &a%d [*a%d, *a%d]\n".formatted(level, level, level - 1, level - 1));
    }
    for (String text :
        new String[] {
          bomb.toString(),
          "a: " + "x".repeat(3_900_000),
          "a: " + "x ".repeat(40_000),
          "# " + "x".repeat(3_900_000),
          "a: &a " + "x".repeat(60_000) + "\nb: [" + "*a, ".repeat(100) + "]",
          "[".repeat(33) + "]".repeat(33),
          "[" + "1, ".repeat(100_000) + "]",
          "[".repeat(100_000),
          "a: [" + "1, ".repeat(1_000_000) + "]"
        }) {
      assertThatThrownBy(() -> parse(text))
          .isInstanceOf(InputException.class)
          .hasMessageContaining("limit");
    }
  }

  @Test
  void whatIsAtALimitIsRead() {
    assertThat(parse("[" + "1, ".repeat(99_999) + "]").items()).hasSize(99_999);
    assertThat(parse("[".repeat(32) + "1" + "]".repeat(32)).items()).hasSize(1);
    assertThat(parse("a: " + "x".repeat(65_536)).get("a").text()).hasSize(65_536);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      a: &a [*a]             | alias *a
      a: &a {<<: *a}         | alias *a
      a: !include more.yaml  | the tag !include
      a: !!binary aGk=       | the tag !!binary
      a: [100 200]           | add commas
      a: \u201cparis\u201d   | curly quote
      \u00a0\u00a0a: 1       | no-break space
      a: "\\ud800"           | half of a character
      a: "\\UFFFFFFFF"       | escape is too large
      a: x\1y                | U+0001
      --- {a: 1}             | second document
      """)
  void whatWouldBeMisreadIsRefusedWithItsLine(String secondLine, String cause) {
    String firstLine = secondLine.startsWith("-") ? "z: 1\n" : "\n";
    assertThatThrownBy(() -> parse(firstLine + secondLine))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("a.yaml:2: ")
        .hasMessageContaining(cause);
  }

  @Test
  void aNoBreakSpaceAfterAKeyIsNamedOnItsOwnLine() {
    assertThatThrownBy(() -> parse("a:\u00a01\n\nb: 2"))
        .hasMessageStartingWith("a.yaml:1: a no-break space");
    assertThatThrownBy(() -> parse("a: 1\nb:\u00a02\nc: 3"))
        .hasMessageStartingWith("a.yaml:2: a no-break space");
  }

  @Test
  void documentMarksAroundTheOnlyDocumentDoNoHarm() {
    assertThat(parse("---\na: !!str null\n---\n").get("a").text()).isEqualTo("null");
  }

  @Test
  void anAliasIsRefusedUnderTheKeysOfItsOwnPlace() {
    assertThatThrownBy(() -> parse("a: &a {n: x}\nb: [*a]").get("b").items().get(0).get("n").flag())
        .hasMessageStartingWith("a.yaml:1: b.0.n: ");
  }

  @Test
  void aRefusalDoesNotRepeatAllOfAHugeValue() {
    assertThatThrownBy(() -> parse("a: " + "x".repeat(50_000)).get("a").choice("y"))
        .message()
        .hasSizeLessThan(1100)
        .endsWith("one of y");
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
