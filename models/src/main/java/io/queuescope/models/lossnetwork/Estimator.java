package io.queuescope.models.lossnetwork;

import io.queuescope.models.internal.sampling.Ratio;
import java.util.List;
import java.util.Map;

/**
 * What a sampling method estimates.
 *
 * @param blocking by class; a class known never to be blocked is left out
 * @param further other ratios that should be as precise, for the sake of the carried traffic
 */
record Estimator(Map<Integer, Ratio> blocking, List<Ratio> further) {}
