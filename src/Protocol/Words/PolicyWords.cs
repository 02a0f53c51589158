using Guardian.Protocol.Accounts;
using Guardian.Protocol.Answers;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;

namespace Guardian.Protocol.Words;

/// <summary>A policy in sentences, and what is weak about it.</summary>
internal static class PolicyWords
{
    // 1,000 STRK: a hundred times the default.
    private static readonly Amount LargeFeeBudget = Policy.FeeUnit * 1_000_000_000UL;

    public static IEnumerable<string> Describe(Felt chainId, Policy policy)
    {
        var window = Wording.Of(policy.Window);
        foreach (var cap in policy.Caps)
            yield return $"In any {window}, the owner key alone can move {Describe(chainId, cap)}.";
        if (Guards(chainId, policy, Token.Usdc))
            yield return $"USDC means the native token, {Token.Usdc.Address}, and not the bridged USDC.e.";
        foreach (var line in ExtensionWords.Describe(chainId, policy))
            yield return line;
        yield return $"The owner key can offer at most {Token.Strk.Format(policy.FeeBudget)} in fees in any {window}.";
        yield return policy.AllowUnlisted ? "It can move NFTs and all other tokens without limit."
        : policy.Calls is null
            ? "Transferring NFTs and other tokens takes two parties, but a bridge or a protocol can still move them."
        : "Moving NFTs and other tokens takes two parties, unless a listed call does it.";
        yield return policy.AllowPermits ? "It can sign messages, including permits."
        : policy.AllowLogins
            ? "It can sign messages to log in. One that a contract checks, such as a permit, takes two parties."
        : "Signing a message takes two parties.";
        yield return $"A freeze lasts, and a change by one party waits, {Wording.Of(policy.SecurityPeriod)}.";
        yield return $"You are asked at {Wording.Percent(policy.AlertShare)} of a cap or of the fee budget, and when "
            + $"{Wording.Percent(policy.DrainShare)} of a balance leaves in a week.";
        yield return policy.ActOnSilence
            ? "If you do not answer, the guardians freeze the account and cancel proposals."
            : "If you do not answer, the guardians do nothing.";
        foreach (var key in policy.AnswerKeys)
            yield return $"The answer key with the hash {key} speaks for you.";
    }

    public static IEnumerable<string> Warnings(Felt chainId, Policy policy)
    {
        if (policy.Caps.Count == 0)
            yield return "No token has a cap.";
        foreach (var warning in policy.Caps.SelectMany(cap => AddressWarnings.Of(cap.Token)))
            yield return warning;
        foreach (var cap in policy.Caps.Where(cap => cap.Amount == Cap.MaxAmount && cap.Share is 0 or >= 9000))
            yield return $"The cap of {Token.Name(chainId, cap.Token)} lets a thief take nearly all of it at once.";
        foreach (var (capped, twin) in new[] { (Token.Usdc, Token.BridgedUsdc), (Token.BridgedUsdc, Token.Usdc) })
        {
            if (Guards(chainId, policy, capped) && !Guards(chainId, policy, twin))
            {
                yield return $"Two tokens call themselves USDC, and the {(twin == Token.Usdc ? "native" : "bridged")} "
                    + $"one, {twin.Symbol}, has no cap. Give it one if you hold any.";
            }
        }

        foreach (var warning in ExtensionWords.Warnings(chainId, policy))
            yield return warning;
        if (policy.Window < TimeSpan.FromHours(24))
            yield return $"A thief can take the cap again every {Wording.Of(policy.Window)}, perhaps while you sleep.";
        if (policy.AllowPermits)
            yield return "A thief can sign a permit, which no cap sees.";
        if (policy.AllowUnlisted)
            yield return "A thief can take every NFT and every token that has no cap.";
        if (policy.SecurityPeriod < TimeSpan.FromHours(24))
            yield return $"A thief's proposal matures in {Wording.Of(policy.SecurityPeriod)}, perhaps while you sleep.";
        if (policy.AnswerKeys.Count == 0)
        {
            yield return "With no answer key you cannot say \"it was me\", "
                + "and every recovery needs guardians to vote by hand.";
        }

        if (!policy.ActOnSilence)
            yield return "Until you answer, a thief takes the cap in every window, and a thief's proposal matures.";
        if (policy.FeeBudget.IsZero)
            yield return "With no fee budget the account can send no transaction of its own.";
        else if (policy.FeeBudget > LargeFeeBudget)
            yield return $"A thief can burn {Token.Strk.Format(policy.FeeBudget)} as fees in every window.";
    }

    public static IEnumerable<string> Warnings(bool hasRecoveryKey, GuardianSet guardians)
    {
        if (!hasRecoveryKey)
        {
            yield return "With no recovery key, a dishonest quorum can keep the account frozen, and takes it after the "
                + "security period unless another guardian helps you to cancel.";
        }

        if (!hasRecoveryKey && guardians.Keys.Count == 1)
            yield return "With one guardian and no recovery key, nobody can stop that guardian taking the account.";
        if (guardians.Quorum == 1)
            yield return "Any one guardian is a quorum: that guardian and a stolen key together can take everything.";
        else if (guardians.Quorum == guardians.Keys.Count)
            yield return "The quorum needs every guardian, so one that is down stops a recovery.";
    }

    /// <summary>What is weak about these parties, alone and beside the policy.</summary>
    public static IEnumerable<string> Warnings(
        Policy policy,
        PublicKey owner,
        PublicKey recovery,
        GuardianSet guardians
    ) =>
        [
            .. Warnings(!recovery.IsZero, guardians),
            .. guardians
                .Keys.Append(owner)
                .Append(recovery)
                .Where(key => !key.IsZero && policy.AnswerKeys.Contains(AnswerKeys.Hash(key)))
                .Select(key =>
                    $"The answer key {key} is also a party's key, so guardians will not accept its answers."
                ),
        ];

    private static bool Guards(Felt chainId, Policy policy, Token token) =>
        Token.KnownOn(chainId).Contains(token) && policy.CapOf(token.Address) is not null;

    private static string Describe(Felt chainId, Cap cap)
    {
        var share = $"{Wording.Percent(cap.Share)} of your {Token.Name(chainId, cap.Token)}";
        var amount = Token.Describe(chainId, cap.Token, cap.Amount);
        return cap.Share == 0 ? $"at most {amount}"
            : cap.Amount == Cap.MaxAmount ? $"at most {share}"
            : $"at most {share}, and no more than {amount}";
    }
}
