namespace Guardian.Sandbox.Execution;

/// <summary>How a call ended: with its result, or with the data of a panic, which its caller may catch.</summary>
internal sealed record CallResult(Frame Frame, Felt[] Data, bool Panicked, IReadOnlyList<CallResult> InnerPanics)
{
    public static Felt EntryPointFailed { get; } = Felt.FromShortString("ENTRYPOINT_FAILED");

    public static Felt EntryPointNotFound { get; } = Felt.FromShortString("ENTRYPOINT_NOT_FOUND");

    /// <summary>
    /// The calls that passed this panic on, down to the one that raised it. Only this call, when the origin is unclear.
    /// </summary>
    public List<CallResult> PanicChain()
    {
        List<CallResult> chain = [this];
        while (chain[^1] is { Data: [.. var passedOn, var last] } call && last == EntryPointFailed)
        {
            if (call.InnerPanics.Where(inner => inner.Data.SequenceEqual(passedOn)).ToList() is not [var source])
                return [this];
            chain.Add(source);
        }

        return chain;
    }

    public string DescribePanic()
    {
        var chain = PanicChain();
        return string.Concat(chain.Select(call => $"Error in contract {call.Frame}:\n"))
            + $"{PanicText.Format(chain[^1].Data)}.\n";
    }
}
