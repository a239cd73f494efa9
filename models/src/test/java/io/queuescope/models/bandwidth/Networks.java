package io.queuescope.models.bandwidth;

import io.queuescope.models.Execution;
import io.queuescope.models.bandwidth.FlowClass.Routes;
import io.queuescope.models.bandwidth.Network.Ends;
import io.queuescope.models.bandwidth.Network.Link;
import io.queuescope.models.bandwidth.Network.Medium;
import io.queuescope.models.bandwidth.Throughputs.Method;
import io.queuescope.models.bandwidth.Throughputs.OfClass;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Small networks with known answers. Links have a capacity of 1 and flows a size of 1 bit. */
final class Networks {
  private Networks() {}

  static FlowClass over(double traffic, String... links) {
    return new FlowClass(String.join("-", links), Routes.over(links), traffic, 0.125);
  }

  static Link radio(String from, String to, String... interferers) {
    return new Link(from + to, 1, new Ends(from, to, false), List.of(interferers));
  }

  /** One class crosses all links, and then each link has a class of its own. */
  static BandwidthSharing line(double through, double... cross) {
    String[] names = IntStream.range(0, cross.length).mapToObj(i -> "h" + i).toArray(String[]::new);
    List<FlowClass> classes = new ArrayList<>(List.of(over(through, names)));
    for (int i = 0; i < cross.length; i++) {
      classes.add(over(cross[i], names[i]));
    }
    List<Link> links = Arrays.stream(names).map(name -> new Link(name, 1)).toList();
    return new BandwidthSharing(new Network.OfLinks(Medium.WIRED, links), classes);
  }

  /** From the line's normalising constant, (1 - through)^(n - 1) / Π (1 - through - cross). */
  static double[] lineThroughputs(double through, double... cross) {
    double[] throughputs = new double[cross.length + 1];
    double duration = -(cross.length - 1) / (1 - through);
    for (int i = 0; i < cross.length; i++) {
      throughputs[i + 1] = 1 - through - cross[i];
      duration += 1 / throughputs[i + 1];
    }
    throughputs[0] = 1 / duration;
    return throughputs;
  }

  static Throughputs solve(BandwidthSharing model, Method method) {
    return model.solve(method, MonteCarloOptions.DEFAULT, Execution.quiet());
  }

  static double[] throughputs(Throughputs found) {
    return found.classes().stream().mapToDouble(OfClass::throughputBps).toArray();
  }
}
