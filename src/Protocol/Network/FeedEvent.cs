using Guardian.Protocol.Accounts;

namespace Guardian.Protocol.Network;

/// <summary>A change to one of a backend's accounts.</summary>
/// <param name="Id">Counts from 1 for each backend, with no gaps.</param>
/// <param name="Kind">
/// enrolled, removed, incident, motion, frozen, unfrozen, new_epoch, proposed or proposal_ended. Later versions add more,
/// so pass over an unknown one.
/// </param>
public sealed record FeedEvent(long Id, Address Account, DateTimeOffset At, string Kind)
{
    /// <summary>The incident as it became.</summary>
    public Incident? Incident { get; init; }

    /// <summary>The motion as it became.</summary>
    public Motion? Motion { get; init; }

    /// <summary>The proposal that began or ended.</summary>
    public Proposal? Proposal { get; init; }
}

/// <summary>The kinds of <see cref="FeedEvent"/>.</summary>
public static class FeedKinds
{
    /// <summary>The account is this backend's from now on.</summary>
    public const string Enrolled = "enrolled";

    /// <summary>It no longer is: the backend removed it, or the user enrolled through another.</summary>
    public const string Removed = "removed";

    /// <summary>An incident opened, changed its stage, or has a further cause.</summary>
    public const string Incident = "incident";

    /// <summary>A motion began or finished, or a reorg started it again.</summary>
    public const string Motion = "motion";

    /// <summary>The account stopped spending.</summary>
    public const string Frozen = "frozen";

    /// <summary>The account spends again.</summary>
    public const string Unfrozen = "unfrozen";

    /// <summary>Its signer, keys, guardians, policy or code changed. Read its status.</summary>
    public const string NewEpoch = "new_epoch";

    /// <summary>A proposal, such as a recovery, began its security period.</summary>
    public const string Proposed = "proposed";

    /// <summary>A proposal was completed or cancelled, or expired.</summary>
    public const string ProposalEnded = "proposal_ended";
}
