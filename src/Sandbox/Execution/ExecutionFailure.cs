using Guardian.Sandbox.Vm;

namespace Guardian.Sandbox.Execution;

/// <summary>
/// A failure that no contract can catch, such as a call to an undeployed address or running out of steps. It collects
/// the calls that it passes through on its way out.
/// </summary>
internal sealed class ExecutionFailure(string cause) : Exception(cause)
{
    private readonly List<(Frame Frame, string? Position)> calls = [];

    /// <summary>
    /// Set when the cause is a panic with nobody to catch it: in a constructor, or the outermost call.
    /// </summary>
    public CallResult? Panic { get; private init; }

    /// <summary>The calls in progress, outermost first.</summary>
    public IEnumerable<Frame> Frames => calls.Select(call => call.Frame);

    public static ExecutionFailure Uncaught(CallResult panic) =>
        new ExecutionFailure($"Execution failed. Failure reason:\n{panic.DescribePanic()}") { Panic = panic }.In(
            panic.Frame
        );

    public ExecutionFailure In(Frame frame, Machine? machine = null)
    {
        calls.Insert(0, (frame, machine is null ? null : Position(machine)));
        return this;
    }

    /// <summary>The trace as Starknet words it.</summary>
    public string Describe(string stage) =>
        string.Join(
            '\n',
            [
                $"{stage} has failed:",
                .. calls
                    .SelectMany((call, depth) => new[] { call.Frame.Heading(depth), call.Position })
                    .OfType<string>(),
                Message,
            ]
        );

    private static string Position(Machine machine)
    {
        var callers = string.Concat(machine.Traceback().Select(pc => $"Unknown location (pc=0:{pc})\n"));
        return $"Error at pc=0:{machine.Pc}:"
            + (callers.Length == 0 ? "" : $"\nCairo traceback (most recent call last):\n{callers}");
    }
}
