namespace Guardian.Protocol.Contract;

/// <summary>A call that the account refused under a policy that lists its calls.</summary>
/// <param name="Reason">One of the three constants.</param>
internal sealed record RefusedCall(string Reason, Address Contract, Felt Selector)
{
    public const string NotListed = "Guardian: call is not listed";

    /// <summary>The entry point is listed, but the calldata fits none of its entries.</summary>
    public const string WrongArgument = "Guardian: argument not allowed";

    /// <summary>The call is to the spender of a lasting allowance, or changes one to anything but zero.</summary>
    public const string LastingAllowance = "Guardian: lasting allowance";

    /// <summary>
    /// Reads a revert's message; null for any other. A called contract can panic with the same words, so look for the
    /// call among those that were sent before advising anyone to list it.
    /// </summary>
    public static RefusedCall? Parse(string? message) =>
        message?.Split(", ") is [(NotListed or WrongArgument or LastingAllowance) and var reason, var to, var name]
        && Felt.TryParse(to, out var contract)
        && Felt.TryParse(name, out var selector)
            ? new(reason, new(contract), selector)
            : null;

    public bool Is(Call call) => call.To == Contract && call.Selector == Selector;
}
