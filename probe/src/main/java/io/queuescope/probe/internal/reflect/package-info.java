/** The reflector's rules, sessions and limits. */
package io.queuescope.probe.internal.reflect;
