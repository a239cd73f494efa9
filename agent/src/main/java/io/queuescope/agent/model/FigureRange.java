package io.queuescope.agent.model;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;

/**
 * A headline number of an answer, and how far the intervals of the measured inputs move it.
 *
 * @param name what follows {@code queuescope_model_} in its gauge's name
 * @param className the class, channel, link or policy that it is about; empty for the whole model
 * @param low the least value over the ends of the intervals; null if no input has an interval, or
 *     if the model has no answer on that side. Likewise {@code high}
 * @param verdict whether the value is 1 for yes and 0 for no
 * @param uncertain whether it is a verdict that some end does not confirm
 */
public record FigureRange(
    String name,
    String help,
    @JsonProperty("class") String className,
    double value,
    @Nullable Double low,
    @Nullable Double high,
    boolean verdict,
    boolean uncertain) {}
