package io.queuescope.agent.history;

import io.queuescope.probe.input.InputException;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The database, and what is done when it fails: the failure is told once, nothing stored is
 * destroyed, and no caller gets an exception. Any thread may call.
 */
final class Store {
  interface Query<T> {
    T ask(Database database) throws SQLException;
  }

  private final List<Tier> tiers;
  private final Consumer<String> tell;
  private @Nullable StateDir folder;
  private @Nullable Database database;
  private boolean inFolder;
  private boolean setOneAside;

  /** Why the folder is not in use. It lasts until a restart. */
  private volatile @Nullable String lastingProblem;

  /** Why the last write failed. */
  private volatile @Nullable String passingProblem;

  /**
   * Opens the database in {@code stateDir}, or a temporary one if that is null or unusable.
   *
   * @param tell takes a line about each problem and each recovery
   * @throws IllegalStateException if another agent has the folder
   */
  Store(@Nullable Path stateDir, List<Tier> tiers, Consumer<String> tell) {
    this.tiers = tiers;
    this.tell = tell;
    Path temporary = Path.of(System.getProperty("java.io.tmpdir"));
    try {
      folder = stateDir == null ? null : StateDir.claim(stateDir);
    } catch (FileAlreadyExistsException e) {
      doWithoutFolder(e.getFile() + " is not a folder");
    } catch (IOException e) {
      doWithoutFolder(
          "state_dir " + InputException.ofFile(String.valueOf(stateDir), e).getMessage());
    }
    try {
      SqliteLibrary.load(stateDir == null ? List.of(temporary) : List.of(temporary, stateDir));
    } catch (SQLException e) {
      doWithoutHistory(e);
      return;
    }
    open(folder);
  }

  /** Makes the whole change or none of it, and says which. */
  synchronized boolean write(Database.Change change) {
    if (database == null) {
      return false;
    }
    try {
      database.transact(change);
      return true;
    } catch (SQLException e) {
      onFailure(e);
      return false;
    }
  }

  /** Says so if writing had failed. A small write may fit where the usual ones do not. */
  synchronized void confirmRecovery() {
    if (passingProblem != null) {
      passingProblem = null;
      tell.accept("the history is being written again");
    }
  }

  synchronized <T> T read(Query<T> query, T otherwise) {
    Database asked = database;
    if (asked == null) {
      return otherwise;
    }
    try {
      return query.ask(asked);
    } catch (SQLException e) {
      asked.recover();
      onFailure(e);
      return otherwise;
    }
  }

  /** Why the history is not kept as configured; null if it is. */
  @Nullable String problem() {
    return passingProblem != null ? passingProblem : lastingProblem;
  }

  synchronized void close() {
    closeDatabase();
    if (folder != null) {
      folder.release();
    }
  }

  private void open(@Nullable StateDir place) {
    inFolder = place != null;
    try {
      database = Database.open(place == null ? null : place.database(), tiers);
    } catch (SQLException e) {
      if (place == null) {
        doWithoutHistory(e);
      } else {
        replace(place, e);
      }
    }
  }

  private void onFailure(SQLException failure) {
    if (folder != null && inFolder && Database.isDamage(failure)) {
      closeDatabase();
      replace(folder, failure);
    } else if (passingProblem == null) {
      String file = folder != null && inFolder ? folder.database().toString() : "a temporary file";
      String problem =
          "cannot keep the history in " + file + ": " + cause(failure) + "; probing goes on";
      passingProblem = problem;
      tell.accept(problem);
    }
  }

  /** A disk that damages a second file would damage a third, so only one is set aside in a run. */
  private void replace(StateDir place, SQLException failure) {
    if (Database.isDamage(failure) && !setOneAside) {
      setOneAside = true;
      try {
        Path aside = place.setDatabaseAside();
        tell.accept(
            place.database()
                + " is damaged ("
                + cause(failure)
                + "): it is kept as "
                + aside.getFileName()
                + ", and a new history begins");
        open(place);
        return;
      } catch (IOException cannotRename) {
        // It stays where it is.
      }
    }
    doWithoutFolder(place.database() + " is left as it is: " + cause(failure));
    open(null);
  }

  private void doWithoutFolder(String why) {
    String problem = why + "; this run's history will not survive a restart";
    lastingProblem = problem;
    tell.accept(problem);
  }

  private void doWithoutHistory(SQLException failure) {
    String problem = "no history is kept: " + cause(failure);
    lastingProblem = problem;
    tell.accept(problem);
  }

  private void closeDatabase() {
    if (database != null) {
      database.close();
      database = null;
    }
  }

  /** The driver words a failure as "[CODE] its own text (SQLite's text)"; the last says it best. */
  private static String cause(SQLException failure) {
    return String.valueOf(failure.getMessage()).replaceFirst("(?s)^\\[\\w+][^(]*\\((.*)\\)$", "$1");
  }
}
