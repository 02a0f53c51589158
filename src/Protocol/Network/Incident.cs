using System.Text.Json.Serialization;
using Guardian.Protocol.Accounts;

namespace Guardian.Protocol.Network;

/// <summary>Something that the user is asked about. All that happens until it closes joins the same incident.</summary>
/// <param name="Number">Counts from 1 for each account.</param>
/// <param name="Causes">Once it is closed, those that it had last.</param>
/// <param name="FreezeAt">When the guardians freeze the account if there is no answer.</param>
public sealed record Incident(
    int Number,
    DateTimeOffset OpenedAt,
    IncidentStage Stage,
    IReadOnlyList<Cause> Causes,
    DateTimeOffset? FreezeAt
);

public enum IncidentStage
{
    /// <summary>Waiting for the user's answer.</summary>
    Open,

    /// <summary>The user said "not me", and has not yet replaced the key that did it.</summary>
    Denied,

    /// <summary>Closed: the user said "it was me".</summary>
    Confirmed,

    /// <summary>Closed: the key that did it was replaced, or two parties lifted its freeze.</summary>
    Resolved,

    /// <summary>
    /// Closed: what caused it is not on the chain after all. It was signed, so the user can still say "not me".
    /// </summary>
    Undone,
}

/// <summary>One reason for an incident, and the key behind it.</summary>
/// <param name="Key">Zero for the quorum as a whole.</param>
/// <param name="Block">The block in which it last happened.</param>
/// <param name="Transaction">Zero for what was already so at enrolment.</param>
public sealed record Cause(CauseKind Kind, Party Party, PublicKey Key, ulong Block, DateTimeOffset At, Felt Transaction)
{
    public Address? Token { get; init; }

    /// <summary>The id of the proposal.</summary>
    public Felt? Proposal { get; init; }

    /// <summary>Set on a slow drain that is due to the number of open allowances alone.</summary>
    public int? OpenAllowances { get; init; }

    /// <summary>Set when the cap that is near is the total over all tokens.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool OfTotal { get; init; }

    /// <summary>Set when what reverted was a call to this contract, which the policy does not allow.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Address? Contract { get; init; }

    /// <summary>Whether the user has said "not me" of it.</summary>
    public bool Denied { get; init; }

    /// <summary>Whether it has been seen only in a pre-confirmed block, which may still change.</summary>
    public bool Pending { get; init; }
}

public enum CauseKind
{
    /// <summary>Outflow and open allowances reached the policy's alert share of a cap.</summary>
    NearCap,

    /// <summary>A transaction reverted on the cap, or on the list of calls.</summary>
    OverCap,

    NearFeeBudget,

    /// <summary>A week's outflow passed the policy's drain share.</summary>
    SlowDrain,

    Freeze,

    Proposal,

    /// <summary>An escape that the user had not asked for has set a new owner key.</summary>
    NewOwner,

    /// <summary>A watch-only account began a recovery of its own kind, as Argent's can.</summary>
    OwnEscape,
}
