package io.queuescope.agent.input;

import io.queuescope.probe.input.InputException;
import io.queuescope.probe.input.TextEncoding;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.ReaderException;
import org.yaml.snakeyaml.reader.StreamReader;

/**
 * Reads YAML, and so JSON, into {@link Node}s. It builds no objects from tags, and bounds what
 * aliases expand to.
 */
public final class YamlFile {
  static final int MOST_BYTES = 4_000_000;
  static final int LONGEST_TEXT = 65_536;
  static final String TOO_LONG =
      "past the limit of " + LONGEST_TEXT + " characters in one value or comment";

  private static final Pattern JSON_START = Pattern.compile("\\s*+[\\[{]");
  private static final Pattern ESCAPE = Pattern.compile("\\\\.");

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
    StreamReader reader = new BoundedReader(file, jsonAsYaml(text));
    try {
      Node root = new TreeBuilder(new ParserImpl(reader, options)).document(file);
      if (root == null) {
        throw new InputException(file + ": the file is empty");
      }
      return root;
    } catch (ReaderException e) {
      long breaks =
          text.chars().limit(text.indexOf(e.getCodePoint()) + 1L).filter(c -> c == '\n').count();
      throw Place.root(file, (int) breaks + 1)
          .error(
              String.format("not valid YAML: the character U+%04X is not text", e.getCodePoint()));
    } catch (NumberFormatException e) {
      throw Place.root(file, reader.getLine() + 1).error("not valid YAML: an escape is too large");
    } catch (MarkedYAMLException e) {
      Mark mark = e.getProblemMark();
      if (mark != null) {
        Slips.checkSpacesUpTo(mark.getLine() + 1, text, file);
      }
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

  /** The library's time grows with the square of how far it looks ahead for a word's end. */
  private static final class BoundedReader extends StreamReader {
    private final String file;

    BoundedReader(String file, String text) {
      super(text);
      this.file = file;
    }

    @Override
    public int peek(int ahead) {
      if (ahead > LONGEST_TEXT + 1) {
        throw Place.root(file, getLine() + 1).error(TOO_LONG);
      }
      return super.peek(ahead);
    }
  }
}
