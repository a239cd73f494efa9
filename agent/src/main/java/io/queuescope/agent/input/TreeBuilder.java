package io.queuescope.agent.input;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.events.AliasEvent;
import org.yaml.snakeyaml.events.CollectionStartEvent;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.events.MappingStartEvent;
import org.yaml.snakeyaml.events.NodeEvent;
import org.yaml.snakeyaml.events.ScalarEvent;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.parser.Parser;

/**
 * Builds {@link Node}s from a YAML parser's events. It counts as it goes, aliases included, so a
 * document is stopped at a limit before it has taken the memory.
 */
final class TreeBuilder {
  static final int MOST_VALUES = 100_000;
  static final int MOST_DEPTH = 32;

  private static final Set<String> NULLS = Set.of("", "~", "null", "Null", "NULL");
  private static final Set<Tag> KNOWN_TAGS =
      Set.of(Tag.STR, Tag.INT, Tag.FLOAT, Tag.BOOL, Tag.NULL, Tag.MAP, Tag.SEQ);

  private final Parser parser;
  private final Map<String, Node> anchors = new HashMap<>();
  private int values;
  private int characters;

  TreeBuilder(Parser parser) {
    this.parser = parser;
  }

  /** The stream's only document, or null if it has none. */
  @Nullable Node document(String file) {
    parser.getEvent();
    Node only = null;
    while (parser.getEvent().is(Event.ID.DocumentStart)) {
      Node root = value(Place.root(file, nextLine()), 0);
      parser.getEvent();
      // A closing "---" starts a document with nothing in it.
      if (only == null || only.isEmpty()) {
        only = root;
      } else if (!root.isEmpty()) {
        throw root.error("a second document starts here: remove the '---' before it");
      }
    }
    return only;
  }

  private Node value(Place place, int depth) {
    NodeEvent event = (NodeEvent) parser.getEvent();
    if (event instanceof AliasEvent) {
      Node anchored = anchors.get(event.getAnchor());
      if (anchored == null) {
        throw place.error(
            "the alias *" + event.getAnchor() + " names no value that ends before it");
      }
      return copy(anchored, place, depth);
    }
    Node node;
    if (event instanceof ScalarEvent scalar) {
      node = scalar(isNull(scalar) ? null : text(scalar, place), place, depth);
    } else {
      refuseUnknownTag(((CollectionStartEvent) event).getTag(), place);
      count(place, depth + 1, 0);
      node = event instanceof MappingStartEvent ? map(place, depth) : list(place, depth);
      parser.getEvent();
    }
    if (event.getAnchor() != null) {
      anchors.put(event.getAnchor(), node);
    }
    return node;
  }

  private Node scalar(@Nullable String text, Place place, int depth) {
    count(place, depth, text == null ? 0 : text.length());
    return new Node(place, text, null, null);
  }

  private Node list(Place place, int depth) {
    List<Node> items = new ArrayList<>();
    Slips.InList slips = new Slips.InList(place);
    while (!parser.checkEvent(Event.ID.SequenceEnd)) {
      slips.see(parser.peekEvent());
      items.add(value(place.child(Integer.toString(items.size()), nextLine()), depth + 1));
    }
    return new Node(place, null, items, null);
  }

  private Node map(Place place, int depth) {
    Map<String, Node> entries = new LinkedHashMap<>();
    List<Node> merged = new ArrayList<>();
    while (!parser.checkEvent(Event.ID.MappingEnd)) {
      boolean plain = parser.peekEvent() instanceof ScalarEvent key && key.isPlain();
      Place child = key(place);
      if (plain && child.step().equals("<<")) {
        Node base = value(place, depth + 1);
        merged.addAll(base.isList() ? base.items() : List.of(base));
        continue;
      }
      Node value = value(child, depth + 1);
      if (entries.put(child.step(), value) != null) {
        throw value.error("the key is given twice");
      }
      Slips.checkEntry(child.step(), value);
    }
    merged.forEach(base -> base.entries().forEach(entries::putIfAbsent));
    return new Node(place, null, null, entries);
  }

  /** Reads a key, and gives the place of its value. */
  private Place key(Place map) {
    Place line = Place.root(map.file(), nextLine());
    NodeEvent event = (NodeEvent) parser.getEvent();
    Node aliased = event instanceof AliasEvent ? anchors.get(event.getAnchor()) : null;
    String name;
    if (event instanceof ScalarEvent scalar) {
      name = text(scalar, line);
      if (event.getAnchor() != null) {
        anchors.put(event.getAnchor(), new Node(line, name, null, null));
      }
    } else if (aliased != null && aliased.isScalar()) {
      name = aliased.text();
    } else {
      throw line.error("a key must be plain text");
    }
    characters += name.length();
    return map.child(name, line.line());
  }

  /** An anchored value again, with the keys of its new place and the lines of its old one. */
  private Node copy(Node node, Place place, int depth) {
    if (!node.isList() && !node.isMap()) {
      return scalar(node.isScalar() ? node.text() : null, place, depth);
    }
    count(place, depth + 1, 0);
    if (node.isList()) {
      List<Node> items = new ArrayList<>();
      for (Node item : node.items()) {
        Place child = place.child(Integer.toString(items.size()), item.place().line());
        items.add(copy(item, child, depth + 1));
      }
      return new Node(place, null, items, null);
    }
    Map<String, Node> entries = new LinkedHashMap<>();
    node.entries()
        .forEach(
            (key, item) -> {
              characters += key.length();
              entries.put(key, copy(item, place.child(key, item.place().line()), depth + 1));
            });
    return new Node(place, null, null, entries);
  }

  private void count(Place place, int levels, int length) {
    characters += length;
    String passed = null;
    if (++values > MOST_VALUES || levels > MOST_DEPTH) {
      passed = MOST_VALUES + " values or " + MOST_DEPTH + " levels";
    } else if (characters > YamlFile.MOST_BYTES) {
      passed = YamlFile.MOST_BYTES + " characters";
    }
    if (passed != null) {
      throw Place.root(place.file(), place.line())
          .error("past the limit of " + passed + ", with aliases expanded");
    }
  }

  private static boolean isNull(ScalarEvent scalar) {
    return scalar.getTag() == null
        ? scalar.isPlain() && NULLS.contains(scalar.getValue())
        : scalar.getTag().equals(Tag.NULL.getValue());
  }

  private static String text(ScalarEvent scalar, Place place) {
    refuseUnknownTag(scalar.getTag(), place);
    Place line = Place.root(place.file(), scalar.getStartMark().getLine() + 1);
    if (scalar.getValue().length() > YamlFile.LONGEST_TEXT) {
      throw line.error(YamlFile.TOO_LONG);
    }
    Slips.checkText(scalar, line);
    return scalar.getValue();
  }

  /** To drop the tag would read "!include more.yaml" as the text "more.yaml". */
  private static void refuseUnknownTag(@Nullable String tag, Place place) {
    if (tag != null && KNOWN_TAGS.stream().noneMatch(known -> known.getValue().equals(tag))) {
      String typed = tag.replace(Tag.PREFIX, "!!");
      throw place.error("the tag " + typed + " is unknown: quote text that starts with !");
    }
  }

  private int nextLine() {
    return parser.peekEvent().getStartMark().getLine() + 1;
  }
}
