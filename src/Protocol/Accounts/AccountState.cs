using System.Text.Json.Serialization;
using Guardian.Protocol.Policies;

namespace Guardian.Protocol.Accounts;

/// <summary>An account as the chain has it at one block.</summary>
/// <param name="Now">The block's time.</param>
/// <param name="Recovery">Zero when there is none.</param>
/// <param name="Signer">The owner key, or after a rotation the recovery key.</param>
/// <param name="FrozenUntil">Null when the account is not frozen.</param>
/// <param name="FeesSpent">What counts against the fee budget, in fri.</param>
/// <param name="Proposals">Those that have not expired; at most one for each party.</param>
public sealed record AccountState(
    Felt ChainId,
    Address Address,
    DateTimeOffset Now,
    ulong Epoch,
    PublicKey Owner,
    PublicKey Recovery,
    PublicKey Signer,
    GuardianSet Guardians,
    Policy Policy,
    DateTimeOffset? FrozenUntil,
    Amount FeesSpent,
    IReadOnlyList<Proposal> Proposals
)
{
    /// <summary>
    /// Whether the account answers as the second class does, whoever built it, and so can hold an extended policy.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsSecondClass { get; init; }

    /// <summary>Null in the first class, which remembers none. One that is used up stays until it is set to zero.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<LastingAllowance>? LastingAllowances { get; init; }

    /// <summary>
    /// After a rotation, when the displaced owner key may propose an owner key, if no other key does anything before.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateTimeOffset? DisplacedMayProposeAt { get; init; }

    public bool IsFrozen => FrozenUntil is not null;

    public bool IsRotated => Signer != Owner;

    internal bool IsLasting(Address token, Address spender) => LastingAllowances?.Contains(new(token, spender)) == true;

    internal bool DisplacedMayPropose => DisplacedMayProposeAt <= Now;

    /// <summary>
    /// The later of the block's time and this machine's. An idle chain's last block may be long past.
    /// </summary>
    internal DateTimeOffset NowOrClock() =>
        DateTimeOffset.FromUnixTimeSeconds(
            Math.Max(Now.ToUnixTimeSeconds(), DateTimeOffset.UtcNow.ToUnixTimeSeconds())
        );

    public Proposal? ProposalOf(Party party) => Proposals.FirstOrDefault(proposal => proposal.Party == party);

    /// <summary>The party that a key is or belongs to; null for a stranger's.</summary>
    public Party? PartyOf(PublicKey key) =>
        key == Owner ? Party.Owner
        : key == Recovery && !key.IsZero ? Party.Recovery
        : Guardians.Keys.Contains(key) ? Party.Quorum
        : null;
}
