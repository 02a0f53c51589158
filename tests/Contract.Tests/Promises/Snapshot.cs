using System.Numerics;

namespace Guardian.Contract.Tests.Promises;

/// <summary>
/// What the chain shows between two steps. The holdings come from the tokens, never from the account.
/// </summary>
/// <param name="Strk">The STRK balance, which only fees lower.</param>
public sealed record Snapshot(AccountState State, Felt ClassHash, Amount Strk, IReadOnlyList<Holding> Holdings)
{
    /// <summary>The keys, guardians, policy and code, each as the change that would set it.</summary>
    public IEnumerable<Change> Settings =>
        [
            new NewOwnerKey(State.Owner),
            new NewRecoveryKey(State.Recovery),
            new NewGuardians(State.Guardians),
            new NewPolicy(State.Policy),
            new NewCode(ClassHash),
        ];
}

/// <param name="Promised">The sum of the open allowances.</param>
public sealed record Holding(Address Token, BigInteger Balance, BigInteger Promised)
{
    /// <summary>What is neither gone nor promised. A pull through an allowance leaves it as it was.</summary>
    public BigInteger Safe => Balance - Promised;
}
