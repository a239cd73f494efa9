package io.queuescope.agent.input;

import io.queuescope.probe.input.InputException;
import io.queuescope.probe.input.TextEncoding;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.composer.Composer;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.parser.Parser;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.StreamReader;
import org.yaml.snakeyaml.resolver.Resolver;

/**
 * Reads YAML, and so JSON, into {@link Node}s. It builds no objects from tags, and bounds what
 * aliases expand to.
 */
public final class YamlFile {
  private static final int MOST_BYTES = 4_000_000;
  static final int MOST_VALUES = 100_000;
  static final int MOST_DEPTH = 32;
  private static final Pattern DIGITS = Pattern.compile("[-+]?\\d+");
  private static final Pattern STARTS_WITH_DIGIT = Pattern.compile("\\d.*");

  private static final Pattern JSON_START = Pattern.compile("\\s*+[\\[{]");
  private static final Pattern ESCAPE = Pattern.compile("\\\\.");

  private int values;

  private YamlFile() {}

  public static Node read(Path file) {
    return parse(file.toString(), text(file));
  }

  /** The file's text, whatever its Unicode encoding, if it is within the size limit. */
  public static String text(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MOST_BYTES + 1);
      if (bytes.length > MOST_BYTES) {
        throw new InputException(file + ": larger than the limit of " + MOST_BYTES + " bytes");
      }
      StringWriter text = new StringWriter();
      TextEncoding.open(new ByteArrayInputStream(bytes)).transferTo(text);
      return text.toString();
    } catch (IOException e) {
      throw InputException.ofFile(file, e);
    }
  }

  /** Reads {@code text}, naming it {@code file} in messages. */
  public static Node parse(String file, String text) {
    LoaderOptions options = new LoaderOptions();
    options.setCodePointLimit(MOST_BYTES);

    options.setMaxAliasesForCollections(MOST_VALUES);
    try {
      Parser parser =
          new BoundedParser(
              file, new ParserImpl(new StreamReader(new StringReader(jsonAsYaml(text))), options));
      var root = new Composer(parser, new Resolver(), options).getSingleNode();
      if (root == null) {
        throw new InputException(file + ": the file is empty");
      }
      return new YamlFile().convert(root, new Node.Place(file, lineOf(root), ""), 0);
    } catch (MarkedYAMLException e) {
      Mark mark = e.getProblemMark();
      throw new InputException(
          file
              + (mark == null ? "" : ":" + (mark.getLine() + 1))
              + ": not valid YAML: "
              + e.getProblem());
    } catch (YAMLException e) {
      throw new InputException(file + ": not valid YAML: " + e.getMessage());
    }
  }

  /**
   * JSON may be indented with tabs and escape its slashes, neither of which this YAML parser takes.
   */
  private static String jsonAsYaml(String text) {
    if (!JSON_START.matcher(text).lookingAt()) {
      return text;
    }
    return ESCAPE
        .matcher(text.replace('\t', ' '))
        .replaceAll(escape -> escape.group().equals("\\/") ? "/" : "$0");
  }

  static InputException pastTheLimits(String file, int line) {
    return new InputException(
        file
            + ":"
            + line
            + ": past the limit of "
            + MOST_VALUES
            + " values or "
            + MOST_DEPTH
            + " levels, with aliases expanded");
  }

  private Node convert(org.yaml.snakeyaml.nodes.Node yaml, Node.Place place, int depth) {
    if (++values > MOST_VALUES || depth > MOST_DEPTH) {
      throw pastTheLimits(place.file(), place.line());
    }
    if (yaml instanceof MappingNode mapping) {
      return new Node(place, null, null, entries(mapping, place, depth));
    }
    if (yaml instanceof SequenceNode sequence) {
      refuseCommasInNumbers(sequence, place);
      List<Node> items = new ArrayList<>();
      for (var item : sequence.getValue()) {
        items.add(
            convert(item, place.child(Integer.toString(items.size()), lineOf(item)), depth + 1));
      }
      return new Node(place, null, items, null);
    }
    return new Node(place, yaml.getTag().equals(Tag.NULL) ? null : text(yaml, place), null, null);
  }

  private Map<String, Node> entries(MappingNode mapping, Node.Place place, int depth) {
    Map<String, Node> entries = new LinkedHashMap<>();
    List<Node> merged = new ArrayList<>();
    for (NodeTuple entry : mapping.getValue()) {
      var key = entry.getKeyNode();
      if (key.getTag().equals(Tag.MERGE)) {
        Node base = convert(entry.getValueNode(), place, depth + 1);
        merged.addAll(base.isList() ? base.items() : List.of(base));
        continue;
      }
      String name = text(key, place);
      Node value = convert(entry.getValueNode(), place.child(name, lineOf(key)), depth + 1);
      if (entries.put(name, value) != null) {
        throw value.error("the key is given twice");
      }
      if (entry.getValueNode().getTag().equals(Tag.NULL)
          && STARTS_WITH_DIGIT.matcher(name).matches()) {
        throw value.error(
            "a comma inside {...} ends a value: write numbers with a decimal point and no grouping");
      }
    }
    merged.forEach(base -> base.entries().forEach(entries::putIfAbsent));
    return entries;
  }

  /**
   * In [1,500B] or [0,5, 0,25] YAML sees more items than the writer meant. [1,2,3] stays a list.
   */
  private static void refuseCommasInNumbers(SequenceNode sequence, Node.Place place) {
    boolean tight = false;
    boolean doubtful = false;
    var items = sequence.getValue();
    for (int i = 1; i < items.size(); i++) {
      if (items.get(i - 1) instanceof ScalarNode left && items.get(i) instanceof ScalarNode right) {
        boolean adjacent = right.getStartMark().getIndex() == left.getEndMark().getIndex() + 1;
        boolean splitNumber =
            adjacent
                && left.isPlain()
                && right.isPlain()
                && DIGITS.matcher(left.getValue()).matches()
                && STARTS_WITH_DIGIT.matcher(right.getValue()).matches();
        tight |= splitNumber;
        doubtful |=
            (!adjacent && left.getEndMark().getLine() == right.getStartMark().getLine())
                || (splitNumber
                    && !left.getValue().equals("0")
                    && right.getValue().matches("\\d+ ?[a-df-zA-DF-Z/].*|0\\d+"));
      }
    }
    if (tight && doubtful) {
      throw place.error(
          "a comma between digits is ambiguous in a list: use decimal points, and a space after each comma");
    }
  }

  private static String text(org.yaml.snakeyaml.nodes.Node yaml, Node.Place place) {
    if (!(yaml instanceof ScalarNode scalar)) {
      throw place.error("a key must be plain text");
    }
    // A legacy code page does no harm in a comment, but a name would be silently misread.
    if (scalar.getValue().indexOf(TextEncoding.UNDECODABLE) >= 0) {
      throw new Node.Place(place.file(), lineOf(yaml), "")
          .error("'" + scalar.getValue() + "' is in an unknown encoding: save the file as UTF-8");
    }
    return scalar.getValue();
  }

  private static int lineOf(org.yaml.snakeyaml.nodes.Node yaml) {
    return yaml.getStartMark().getLine() + 1;
  }
}
