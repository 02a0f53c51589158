using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Votes;

namespace Guardian.Protocol.Contract;

/// <summary>The contract's types as felts. <see cref="FeltReader"/> reads them back.</summary>
internal static class Calldata
{
    public static Felt Of(Party party) => (uint)party;

    public static Felt Of(DateTimeOffset time) => Felt.FromInt64(time.ToUnixTimeSeconds());

    // An amount past u128 is sent as a felt that is also too large, so that the contract refuses it.
    public static Felt Of(Amount amount) => amount.High == 0 ? amount.Low : -Felt.One;

    public static Felt[] Of(GuardianSet set) => [Felt.FromInt64(set.Quorum), .. List(set.Keys, key => [key])];

    /// <summary>Without its extension.</summary>
    public static Felt[] Of(Policy policy) =>
        [
            .. List(policy.Caps, cap => [cap.Token, (uint)cap.Share, Of(cap.Amount)]),
            Of(policy.Window),
            Of(policy.SecurityPeriod),
            Of(policy.FeeBudget),
            Of(policy.AllowUnlisted),
            Of(policy.AllowPermits),
            .. List(policy.AnswerKeys, key => [key]),
            (uint)policy.AlertShare,
            (uint)policy.DrainShare,
            Of(policy.ActOnSilence),
        ];

    public static Felt[] ExtensionOf(Policy policy) =>
        [
            Of(policy.Calls is not null),
            .. List(policy.Calls ?? [], Of),
            .. List(policy.Trusted ?? [], recipient => [recipient.Address, .. Of(recipient.Tokens)]),
            Of(policy.Total?.Amount ?? Amount.Zero),
            .. List(policy.Total?.Weights ?? [], weight => [weight.Token, Of(weight.Value)]),
            Of(policy.AllowLogins),
        ];

    /// <summary>The constructor's arguments. An extension follows as Some, and nothing at all stands for None.</summary>
    public static Felt[] Of(NewAccount account) =>
        [
            account.Owner,
            account.Recovery,
            .. Of(account.Guardians),
            .. Of(account.Policy),
            .. account.Policy.IsExtended ? [Felt.Zero, .. ExtensionOf(account.Policy)] : Array.Empty<Felt>(),
        ];

    /// <summary>The change's variant number and entry point, and its value.</summary>
    public static (Felt Variant, string EntryPoint, Felt[] Value) Of(Change change) =>
        change switch
        {
            NewOwnerKey owner => (0u, "set_signer_public_key", [owner.Key]),
            NewRecoveryKey recovery => (1u, "set_recovery_key", [recovery.Key]),
            NewGuardians guardians => (2u, "set_guardians", Of(guardians.Guardians)),
            NewPolicy { SetsExtension: true, Policy: var policy } => (
                3u,
                "set_extended_policy",
                [.. Of(policy), .. ExtensionOf(policy)]
            ),
            NewPolicy policy => (3u, "set_policy", Of(policy.Policy)),
            NewCode code => (4u, "upgrade", [code.ClassHash]),
            _ => throw new ArgumentException("The action needs a change.", nameof(change)),
        };

    /// <summary>An Authorization, with the votes in the order given.</summary>
    public static Felt[] Of(Ballot ballot, IReadOnlyList<Vote> votes) =>
        [ballot.Salt, Of(ballot.Expiry), .. List(votes, vote => [vote.Key, vote.Signature.R, vote.Signature.S])];

    private static Felt[] Of(ListedCall call) =>
        [
            call.Contract,
            call.Selector,
            .. List(call.SelfAt, offset => [Felt.FromInt64(offset)]),
            .. List(call.Pins, pin => [Felt.FromInt64(pin.Offset), pin.Value]),
            .. Of(call.Takes),
        ];

    private static Felt[] Of(IReadOnlyList<Address> addresses) => List(addresses, address => [address]);

    private static Felt Of(TimeSpan span) => Felt.FromInt64((long)span.TotalSeconds);

    private static Felt Of(bool flag) => flag ? Felt.One : Felt.Zero;

    private static Felt[] List<T>(IReadOnlyList<T> items, Func<T, Felt[]> write) =>
        [(uint)items.Count, .. items.SelectMany(write)];
}
