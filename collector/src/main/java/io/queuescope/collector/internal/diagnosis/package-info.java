/** Stage 5: the state, the findings and the summary. Only here do directions get their names. */
package io.queuescope.collector.internal.diagnosis;
