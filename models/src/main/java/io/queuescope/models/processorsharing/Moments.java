package io.queuescope.models.processorsharing;

/** E[n] and E[n^2] for the flows of each class, and last for all flows together. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Moments(double[] first, double[] second) {}
