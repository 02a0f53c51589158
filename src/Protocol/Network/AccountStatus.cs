using Guardian.Protocol.Accounts;

namespace Guardian.Protocol.Network;

/// <summary>What a cluster knows of an enrolled account.</summary>
/// <param name="Block">The last block with something of the account's in it. "It was me" confirms up to here.</param>
/// <param name="Contact">Null until the user's answer has confirmed it.</param>
/// <param name="Incident">The latest, which may be closed.</param>
/// <param name="Outflows">Up to 20 transfers out, oldest first: the largest of the window, or else the latest.</param>
/// <param name="Allowances">Those given since enrolment that are still open.</param>
/// <param name="Motions">Every unfinished one and the latest finished ones, oldest first.</param>
/// <param name="Undelivered">Messages to the user that are still being tried.</param>
/// <param name="Warnings">What is weak about the account's keys and policy.</param>
public sealed record AccountStatus(
    AccountState Chain,
    IReadOnlyList<Headroom> Headrooms,
    ulong Block,
    Contact? Contact,
    Incident? Incident,
    IReadOnlyList<Outflow> Outflows,
    IReadOnlyList<Allowance> Allowances,
    IReadOnlyList<Motion> Motions,
    IReadOnlyList<Undelivered> Undelivered,
    IReadOnlyList<string> Warnings
)
{
    /// <summary>
    /// Whether nothing is enforced. Then the account's state has no keys, and its policy is the enrolment's.
    /// </summary>
    public bool WatchOnly { get; init; }
}

/// <summary>A transfer of a guarded token out of the account, other than a fee.</summary>
public sealed record Outflow(Address Token, Address To, Amount Amount, Felt Transaction, DateTimeOffset At);

/// <summary>What a spender may still take of a guarded token.</summary>
public sealed record Allowance(Address Token, Address Spender, Amount Amount);

/// <param name="LastFailure">Null while the first attempt is under way.</param>
public sealed record Undelivered(string Id, string Channel, int Failures, string? LastFailure);
