package io.queuescope.models.loadbalancing;

import io.queuescope.models.loadbalancing.ServerFarm.FlowClass;
import io.queuescope.models.loadbalancing.ServerFarm.Server;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;

/**
 * One DPS server fed by Poisson arrivals below its capacity: its exact means, and its relative
 * values v(x) = sum of a[i][j] x[i] x[j] + sum of a[i][i] x[i] for the number of flows.
 *
 * <p>With w the weights, m the service rates, l the arrival rates and g = w m, matching
 * coefficients in the Howard equations gives a[i][j] = w[i] w[j] (y[i] + y[j]) / (2 (g[i] + g[j])),
 * where y[i] - sum over j of l[j] w[j] (y[i] + y[j]) / (g[i] + g[j]) = 1 / w[i]. The mean transfer
 * times solve the same equations with 1 / m[i] on the right. Both exist for a class that sends
 * nothing.
 */
final class FedServer {
  private final double[] meanFlows;
  private final double[][] quadratic;

  /** {@code split[class][place]} is the share of the class that comes here. */
  FedServer(ServerFarm farm, double[][] split, int place) {
    Server server = farm.servers().get(place);
    List<FlowClass> classes = farm.classes();
    int size = classes.size();
    double[] w = new double[size];
    double[] g = new double[size];
    double[] l = new double[size];
    DMatrixRMaj known = new DMatrixRMaj(size, 2);
    for (int i = 0; i < size; i++) {
      double aloneSeconds = 8 * classes.get(i).meanBytes() / server.capacityBps();
      w[i] = server.weight(classes.get(i));
      g[i] = w[i] / aloneSeconds;
      l[i] = classes.get(i).arrivalsPerSecond() * split[i][place];
      known.set(i, 0, aloneSeconds);
      known.set(i, 1, 1 / w[i]);
    }
    DMatrixRMaj system = new DMatrixRMaj(size, size);
    for (int i = 0; i < size; i++) {
      system.add(i, i, 1);
      for (int j = 0; j < size; j++) {
        double coupling = l[j] * w[j] / (g[i] + g[j]);
        system.add(i, i, -coupling);
        system.add(i, j, -coupling);
      }
    }
    DMatrixRMaj solution = new DMatrixRMaj(size, 2);
    var lu = LinearSolverFactory_DDRM.lu(size);
    lu.setA(system);
    lu.solve(known, solution);
    meanFlows = new double[size];
    quadratic = new double[size][size];
    for (int i = 0; i < size; i++) {
      meanFlows[i] = l[i] * solution.get(i, 0);
      for (int j = 0; j < size; j++) {
        double y = solution.get(i, 1) + solution.get(j, 1);
        quadratic[i][j] = w[i] * w[j] * y / (2 * (g[i] + g[j]));
      }
    }
  }

  double meanFlows(int k) {
    return meanFlows[k];
  }

  /** v(x + e[k]) - v(x), where this server's x starts at {@code state[offset]}. */
  double valueRise(int k, int[] state, int offset) {
    double rise = quadratic[k][k];
    for (int j = 0; j < meanFlows.length; j++) {
      rise += quadratic[k][j] * state[offset + j];
    }
    return 2 * rise;
  }

  /** The derivative of all mean flows by a class's arrival rate: the mean of its value rise. */
  double marginalFlows(int k) {
    double rise = quadratic[k][k];
    for (int j = 0; j < meanFlows.length; j++) {
      rise += quadratic[k][j] * meanFlows[j];
    }
    return 2 * rise;
  }
}
