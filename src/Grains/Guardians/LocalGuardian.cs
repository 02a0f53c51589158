using Guardian.Grains.Accounts;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.Logging;

namespace Guardian.Grains.Guardians;

/// <summary>
/// A guardian whose key this node holds. It trusts only its own Starknet node, and nothing in a request.
/// </summary>
internal sealed class LocalGuardian(
    IVoteSigner signer,
    IVoteLog log,
    RpcClient rpc,
    IGrainFactory grains,
    TimeProvider clock,
    ILogger logger
) : IGuardian
{
    public Task<GuardianReply> AskAsync(SignedBallot request, CancellationToken cancellation) =>
        DecideAsync(request, request.Answer is { } answer ? answer.Fault : null, cancellation);

    public Task<GuardianReply> AnswerAsync(Ballot ballot, Felt passkeyHash, CancellationToken cancellation) =>
        DecideAsync(
            new(ballot),
            (chain, _) =>
                chain.Policy.AnswerKeys.Contains(passkeyHash) ? null : "This passkey is not in the account's policy.",
            cancellation
        );

    public async Task ForwardAsync(SignedBallot endorsed, CancellationToken cancellation)
    {
        var chain = await ChainReader.ReadStateAsync(rpc, endorsed.Ballot.Account, default, cancellation);
        if (chain.PartyOf(signer.Key) != Party.Quorum)
            throw new GuardianException(GuardianError.BadBallot, "This key is not one of the account's guardians.");
        await grains.Account(chain.Address).ReceiveEndorsementAsync(endorsed, Rank(chain), answeredHere: false);
    }

    /// <param name="checkAnswer">
    /// Gives the answer's fault, or null for a good one. Null when there is no answer.
    /// </param>
    private async Task<GuardianReply> DecideAsync(
        SignedBallot request,
        Func<AccountState, Felt, string?>? checkAnswer,
        CancellationToken cancellation
    )
    {
        var (ballot, hash) = (request.Ballot, Checked.Hash(request));
        var account = grains.Account(ballot.Account);

        // The position is read first, so that the causes are complete up to it.
        var followed = await grains.Follower().GetPositionAsync(ballot.Account);
        var causes = await account.GetCausesAsync();
        var chain = await ChainReader.ReadStateAsync(rpc, ballot.Account, default, cancellation);
        var view = new OwnView(
            chain,
            causes,
            followed,
            await ChainReader.IsUsedAsync(rpc, ballot.Account, hash, cancellation),
            clock.GetUtcNow()
        );

        // A vote given on this guardian's own page is collected later, by a request that has no answer.
        var repeated = await log.HasVotedAsync(signer.Key, hash);
        var verdict =
            !repeated && checkAnswer?.Invoke(chain, hash) is { } fault
                ? new Verdict(AbstentionKind.Refused, fault)
                : VotingRules.Decide(signer.Key, ballot, answered: repeated || checkAnswer is not null, view);

        if (verdict.Abstention is null && !repeated && checkAnswer is not null)
            await account.ReceiveEndorsementAsync(request, Rank(chain), answeredHere: true);
        if (verdict.Abstention is not null || !repeated)
            await log.RecordAsync(new(signer.Key, hash, ballot, verdict.Abstention is null, verdict.Reason, view.Now));
        if (verdict.Abstention is { } kind)
            return GuardianReply.No(kind, verdict.Reason);

        var vote = new Vote(signer.Key, await signer.SignAsync(hash, cancellation));
        if (ballot.Action.IsLock && !repeated)
        {
            try
            {
                await account.BackUpAsync(
                    request with
                    {
                        Votes = [vote],
                    },
                    answered: checkAnswer is not null,
                    Rank(chain)
                );
            }
            catch (Exception error)
            {
                // The vote matters more than its backup, which a silo of an earlier version does not know.
                logger.LogIfUnexpected(error, "backing up a lock");
            }
        }

        return new(vote);
    }

    private int Rank(AccountState chain) => chain.Guardians.Keys.TakeWhile(key => key != signer.Key).Count();
}
