package io.queuescope.agent.input;

import org.yaml.snakeyaml.events.CollectionEndEvent;
import org.yaml.snakeyaml.events.CollectionStartEvent;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.events.NodeEvent;
import org.yaml.snakeyaml.parser.Parser;

/**
 * Stops a YAML document at the limits of size and nesting while it is read, before its tree takes
 * memory.
 */
final class BoundedParser implements Parser {
  private final String file;
  private final Parser parser;
  private int nodes;
  private int depth;

  BoundedParser(String file, Parser parser) {
    this.file = file;
    this.parser = parser;
  }

  @Override
  public boolean checkEvent(Event.ID choice) {
    return parser.checkEvent(choice);
  }

  @Override
  public Event peekEvent() {
    return parser.peekEvent();
  }

  @Override
  public Event getEvent() {
    Event event = parser.getEvent();
    nodes += event instanceof NodeEvent ? 1 : 0;
    depth +=
        event instanceof CollectionStartEvent ? 1 : event instanceof CollectionEndEvent ? -1 : 0;
    // A value's key is a node too.
    if (nodes > 2 * YamlFile.MOST_VALUES || depth > YamlFile.MOST_DEPTH) {
      throw YamlFile.pastTheLimits(file, event.getStartMark().getLine() + 1);
    }
    return event;
  }
}
