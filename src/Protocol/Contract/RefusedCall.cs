using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;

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

    /// <summary>The refusal in a revert's message, in words; null unless it is of one of these calls.</summary>
    public static string? Explain(string? message, IEnumerable<Call> sent) =>
        Parse(message) is { } refused && sent.Any(refused.Is) ? refused.Explain() : null;

    public bool Is(Call call) => call.To == Contract && call.Selector == Selector;

    private string Explain()
    {
        var (call, name) = (ExtensionWords.Name(Contract, Selector), ExtensionWords.EntryPoint(Selector));
        var entryPoint = name is null ? $"\"selector\": \"{Selector}\"" : $"\"entry_point\": \"{name}\"";
        var remedy = Reason switch
        {
            NotListed when Erc20.IsStandard(Selector) => "since the token has no cap. Give it one in the policy",
            NotListed =>
                $"since the policy does not list it. Add {{ \"contract\": \"{Contract}\", {entryPoint} }} to the policy's calls, "
                    + "with self_at for each argument that says who is paid",
            WrongArgument =>
                "since its arguments fit no entry of the policy, as when it would pay someone else. If they "
                    + "are right, add an entry for them",
            _ => "because of a lasting allowance. Set that allowance to zero first",
        };
        return $"The account refused to call {call}, {remedy}, or have two parties run the call.";
    }
}
