using Guardian.Protocol.Contract;

namespace Guardian.Protocol.Policies;

/// <summary>The part of <see cref="PolicyLimits"/> that the contract's extension.cairo holds.</summary>
internal static class ExtensionLimits
{
    public const int MaxCalls = 128;
    public const int MaxTrusted = 16;
    public const int MaxFelts = 1500;

    public static readonly Amount MaxWeight = (UInt128.One << 120) - 1;

    public static string? Fault(Policy policy, Address? account)
    {
        var (calls, trusted) = (policy.Calls ?? [], policy.Trusted ?? []);
        return PolicyLimits.CountFault(calls.Count, MaxCalls, "listed calls")
            ?? PolicyLimits.CountFault(trusted.Count, MaxTrusted, "trusted recipients")
            ?? First(calls, "calls", call => CallFault(policy, call, account))
            ?? First(trusted, "trusted recipients", recipient => TrustedFault(policy, recipient, account))
            ?? (policy.Total is { } total ? TotalFault(policy, total) : null)
            ?? SizeFault(Calldata.ExtensionOf(policy).Length);
    }

    private static string? CallFault(Policy policy, ListedCall call, Address? account)
    {
        var subject = $"The listed call of {call.Contract}";
        return AddressFault("A listed call", call.Contract, account)
            ?? First(call.Pins, "pins", _ => null)
            ?? (
                call.SelfAt.Concat(call.Pins.Select(pin => pin.Offset)).Any(offset => offset < 0)
                    ? $"{subject} has a negative offset."
                    : TokensFault(policy, subject, call.Takes)
            );
    }

    private static string? TrustedFault(Policy policy, TrustedRecipient recipient, Address? account)
    {
        var subject = $"The trusted recipient {recipient.Address}";
        if (AddressFault("A trusted recipient", recipient.Address, account) is { } fault)
            return fault;
        if (policy.Calls?.Any(call => call.Contract == recipient.Address) == true)
            return $"{subject} is a listed contract, which a thief could tell to pass on what it is sent.";
        if (policy.Trusted!.Count(other => other?.Address == recipient.Address) > 1)
            return $"{subject} is given twice.";
        return recipient.Tokens.Count == 0
            ? $"{subject} names no token."
            : TokensFault(policy, subject, recipient.Tokens);
    }

    private static string? TotalFault(Policy policy, TotalCap total)
    {
        var fault = First(total.Weights, "weights", weight =>
            weight.Value.IsZero || weight.Value > MaxWeight
                ? $"The weight of token {weight.Token} is not from 1 to 2^120 - 1."
                : null
        ) ?? TokensFault(policy, "The total", [.. total.Weights.Select(weight => weight.Token)]);
        if (fault is not null)
            return fault;
        if (policy.Caps.FirstOrDefault(cap => total.WeightOf(cap.Token) is null) is { } unweighted)
            return $"The total has no weight for token {unweighted.Token}, and needs one for every token with a cap.";
        return total.Weights.Count == 0 ? "A total needs at least one token with a cap."
            : total.Amount > Cap.MaxAmount ? "The total is too large: it is below 2^104 millionths."
            : null;
    }

    private static string? AddressFault(string subject, Address address, Address? account) =>
        address.IsZero || !address.IsInRange ? $"{subject} names {address}, which is no contract's address."
        : address == account ? $"{subject} names the account itself."
        : null;

    private static string? TokensFault(Policy policy, string subject, IReadOnlyList<Address> tokens) =>
        tokens
            .Select(token =>
                policy.CapOf(token) is null ? $"{subject} names token {token}, which has no cap."
                : tokens.Count(other => other == token) > 1 ? $"{subject} names token {token} twice."
                : null
            )
            .FirstOrDefault(fault => fault is not null);

    private static string? SizeFault(int felts) =>
        felts > MaxFelts
            ? $"The listed calls, trusted recipients and total take {felts} felts, and an account holds {MaxFelts}. "
                + "List fewer calls, or pin less."
            : null;

    private static string? First<T>(IEnumerable<T> items, string name, Func<T, string?> check) =>
        items
            .Select(item => item is null ? $"The list of {name} holds a null." : check(item))
            .FirstOrDefault(fault => fault is not null);
}
