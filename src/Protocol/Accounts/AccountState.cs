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
    public bool IsFrozen => FrozenUntil is not null;

    public bool IsRotated => Signer != Owner;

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
