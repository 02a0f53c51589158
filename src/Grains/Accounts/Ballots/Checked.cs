using Guardian.Protocol.Accounts;
using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Grains.Accounts;

/// <summary>Checks of what comes from outside. Each failure is a <see cref="GuardianException"/>.</summary>
internal static class Checked
{
    public static void CheckHasGuardians(this AccountRecord record)
    {
        if (!record.Kind.IsEnforced)
            throw new GuardianException(GuardianError.WrongKindOfAccount, "A watch-only account has no guardians.");
    }

    /// <summary>
    /// Like <see cref="Hash"/>, and also requires that a confirming ballot holds its block's hash. Nobody knows that
    /// before the block closes, so a user cannot be made to confirm a future block.
    /// </summary>
    public static async Task<Felt> HashAsync(RpcClient rpc, SignedBallot signed)
    {
        var hash = Hash(signed);
        if (signed.Ballot.Confirms is not { } block)
            return hash;

        return
            block <= await ChainReader.OrUnavailable(rpc.GetBlockNumberAsync())
            && signed.Ballot.NamesBlock(
                (await ChainReader.OrUnavailable(rpc.GetBlockHeaderAsync(BlockId.Number(block)))).Hash ?? Felt.Zero
            )
            ? hash
            : throw new GuardianException(
                GuardianError.BadBallot,
                "The ballot confirms a block that is not on the chain."
            );
    }

    public static Felt Hash(SignedBallot signed)
    {
        try
        {
            return BallotChecks.CheckedHash(signed);
        }
        catch (FormatException error)
        {
            throw new GuardianException(GuardianError.BadBallot, error.Message);
        }
    }

    /// <summary>Requires that the answer, if there is one, and every vote are good.</summary>
    public static void Signatures(SignedBallot signed, Felt hash, AccountState chain)
    {
        if (signed.Answer?.Fault(chain, hash) is { } fault)
            throw new GuardianException(GuardianError.BadSignature, fault);
        if (signed.Votes.FirstOrDefault(vote => chain.PartyOf(vote.Key) is null || !vote.IsFor(hash)) is { } bad)
        {
            throw new GuardianException(
                GuardianError.BadSignature,
                $"The vote of {bad.Key} is not a party's signature on this ballot."
            );
        }
    }
}
