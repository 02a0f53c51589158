using Guardian.Grains.Guardians;
using Guardian.Grains.Kinds.Guarded;
using Guardian.Grains.Notices;
using Guardian.Grains.Relaying;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Network;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.Logging;

namespace Guardian.Grains.Accounts;

/// <summary>Carries out one effect, and gives its outcome back to the rules.</summary>
internal sealed class EffectHandlers(
    AccountStore store,
    ChainSync chain,
    AccountLifecycle lifecycle,
    IGrainFactory grains,
    INoticeBus bus,
    IRelay relay,
    RpcClient rpc,
    ILogger logger
)
{
    private const string NotFrozen = "Guardian: not frozen";

    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(15);

    public Task RunAsync(Effect effect, AccountRecord record) =>
        effect switch
        {
            Effect.RequestVote ask => AskAsync(
                record.Guardianship.Motions.Single(motion => motion.Hash == ask.Motion),
                ask.Guardian
            ),
            Effect.Forward queued => ForwardAsync(
                record.Guardianship.Forwards.Single(forward => forward.Hash == queued.Ballot),
                queued.Guardian
            ),
            Effect.Relay send => RelayAsync(record.Guardianship.Motions.Single(motion => motion.Hash == send.Motion)),
            Effect.Revoke revoke => RevokeAsync(new(rpc, record.Chain.Address), revoke),
            Effect.Complete complete => CompleteAsync(
                new AccountContract(rpc, record.Chain.Address).Complete(record.Chain.ProposalOf(complete.Party)!)
            ),
            Effect.Publish publish => PublishAsync(
                record.Mail.Notices.Single(outgoing => outgoing.Notice.Id == publish.Notice).Notice
            ),
            Effect.AppendToFeed => AppendToFeedAsync(record),
            Effect.Erase => lifecycle.EraseAsync(),
            _ => throw new ArgumentOutOfRangeException(nameof(effect)),
        };

    private async Task AskAsync(Motion motion, PublicKey guardian)
    {
        GuardianReply reply;
        try
        {
            using var timeout = new CancellationTokenSource(Timeout);

            // Other keys' votes are of no use to a guardian, and with its own it could send them when it likes.
            reply = await grains.Guardian(guardian).AskAsync(motion.Signed with { Votes = [] }, timeout.Token);
        }
        catch (Exception error)
        {
            logger.LogIfUnexpected(error, "asking a guardian for its vote");
            reply = GuardianReply.No(
                AbstentionKind.Unreachable,
                error is OperationCanceledException ? "It did not reply in time." : error.Message
            );
        }

        await store.ChangeAsync((record, context) => record.RecordReply(motion.Hash, guardian, reply, context));
    }

    private async Task ForwardAsync(Forward forward, PublicKey guardian)
    {
        using var timeout = new CancellationTokenSource(Timeout);
        try
        {
            await grains.Guardian(guardian).ForwardAsync(forward.Endorsed, timeout.Token);
        }
        catch (Exception error) when (error.IsExpected())
        {
            var reason = error is OperationCanceledException ? "It did not reply in time." : error.Message;
            await store.ChangeAsync((record, _) => record.RecordForwardFailure(forward.Hash, new(guardian, reason)));
            throw;
        }

        await store.ChangeAsync((record, _) => record.MarkForwarded(forward.Hash, guardian));
    }

    private async Task RelayAsync(Motion motion)
    {
        var ballot = motion.Signed.Ballot;
        RelayOutcome outcome;
        try
        {
            outcome = await relay.RelayAsync(new(ballot.ToCall(motion.Signed.Votes), ballot.Action.IsLock));
        }
        catch (RelayException error)
        {
            await store.ChangeAsync((record, _) => record.RecordObstacle(motion.Hash, error.Message));
            throw;
        }

        await chain.RereadAsync((record, _) => record.Relayed(motion.Hash, outcome));
    }

    private async Task RevokeAsync(AccountContract contract, Effect.Revoke revoke)
    {
        var outcome = await relay.RelayAsync(new(contract.Revoke(revoke.Token, revoke.Spender), Locks: true));

        // If a reorg has undone the freeze, the token was never called, so the revocation must be tried again.
        await chain.RereadAsync(
            (record, _) => outcome.Refusal == NotFrozen ? record : record.TriedToRevoke(revoke.Token, revoke.Spender)
        );
    }

    private async Task CompleteAsync(Call call)
    {
        var outcome = await relay.RelayAsync(new(call, Locks: false));
        await chain.RereadAsync((record, _) => record);
        if (outcome.Refusal is { } refusal)
            throw new RelayException(refusal);
    }

    private async Task AppendToFeedAsync(AccountRecord record)
    {
        var waiting = record.Tenancy.FeedQueue;
        foreach (var feed in waiting.GroupBy(announcement => announcement.Tenant))
            await grains.Feed(feed.Key).AppendAsync([.. feed]);
        await store.ChangeAsync((latest, _) => latest.RemoveFeedEvents(waiting));
    }

    private async Task PublishAsync(Notice notice)
    {
        using var timeout = new CancellationTokenSource(Timeout);
        await bus.PublishAsync(notice, timeout.Token);
    }
}
