package io.queuescope.agent;

import picocli.CommandLine.Command;

@Command(name = "agent")
final class AgentCommand {}
