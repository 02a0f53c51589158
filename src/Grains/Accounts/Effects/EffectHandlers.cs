using Guardian.Grains.Guardians;
using Guardian.Grains.Notices;
using Guardian.Grains.Relaying;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Network;
using Guardian.Starknet.Rpc;

namespace Guardian.Grains.Accounts;

/// <summary>Carries out one effect, and gives its outcome back to the rules.</summary>
/// <param name="Change">Applies a rule to the account, and saves.</param>
/// <param name="Reread">The same, after reading the chain again.</param>
internal sealed record EffectHandlers(
    IGrainFactory Grains,
    INoticeBus Bus,
    IRelay Relay,
    RpcClient Rpc,
    Func<Rule, Task> Change,
    Func<Rule, Task> Reread,
    Func<Task> Erase
)
{
    private const string NotFrozen = "Guardian: not frozen";

    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(15);

    public Task RunAsync(Effect effect, AccountRecord record) =>
        effect switch
        {
            Effect.RequestVote ask => AskAsync(
                record.Motions.Single(motion => motion.Hash == ask.Motion),
                ask.Guardian
            ),
            Effect.Forward tell => ForwardAsync(
                record.Forwards.Single(forward => forward.Hash == tell.Ballot),
                tell.Guardian
            ),
            Effect.Relay relay => RelayAsync(record.Motions.Single(motion => motion.Hash == relay.Motion)),
            Effect.Revoke revoke => RevokeAsync(new(Rpc, record.Chain.Address), revoke),
            Effect.Complete complete => CompleteAsync(
                new AccountContract(Rpc, record.Chain.Address).Complete(record.Chain.ProposalOf(complete.Party)!)
            ),
            Effect.Publish publish => PublishAsync(
                record.Mail.Notices.Single(outgoing => outgoing.Notice.Id == publish.Notice).Notice
            ),
            Effect.AppendToFeed => AnnounceAsync(record),
            Effect.Erase => Erase(),
            _ => throw new ArgumentOutOfRangeException(nameof(effect)),
        };

    private async Task AskAsync(Motion motion, PublicKey guardian)
    {
        GuardianReply reply;
        try
        {
            using var timeout = new CancellationTokenSource(Timeout);

            // Other keys' votes are of no use to a guardian, and with its own it could send them when it likes.
            reply = await Grains.Guardian(guardian).AskAsync(motion.Signed with { Votes = [] }, timeout.Token);
        }
        catch (Exception error)
        {
            reply = GuardianReply.No(
                AbstentionKind.Unreachable,
                error is OperationCanceledException ? "It did not reply in time." : error.Message
            );
        }

        await Change((record, context) => record.RecordReply(motion.Hash, guardian, reply, context));
    }

    private async Task ForwardAsync(Forward forward, PublicKey guardian)
    {
        using var timeout = new CancellationTokenSource(Timeout);
        await Grains.Guardian(guardian).ForwardAsync(forward.Endorsed, timeout.Token);
        await Change((record, _) => record.MarkForwarded(forward.Hash, guardian));
    }

    private async Task RelayAsync(Motion motion)
    {
        var ballot = motion.Signed.Ballot;
        var outcome = await Relay.RelayAsync(new(ballot.ToCall(motion.Signed.Votes), ballot.Action.IsLock));
        await Reread((record, _) => record.Relayed(motion.Hash, outcome));
    }

    private async Task RevokeAsync(AccountContract contract, Effect.Revoke revoke)
    {
        var outcome = await Relay.RelayAsync(new(contract.Revoke(revoke.Token, revoke.Spender), Locks: true));

        // When a reorg has undone the freeze, the token has not had its turn.
        await Reread(
            (record, _) => outcome.Refusal == NotFrozen ? record : record.TriedToRevoke(revoke.Token, revoke.Spender)
        );
    }

    private async Task CompleteAsync(Call call)
    {
        var outcome = await Relay.RelayAsync(new(call, Locks: false));
        await Reread((record, _) => record);
        if (outcome.Refusal is { } refusal)
            throw new InvalidOperationException(refusal);
    }

    private async Task AnnounceAsync(AccountRecord record)
    {
        var waiting = record.FeedQueue;
        foreach (var feed in waiting.GroupBy(announcement => announcement.Tenant))
            await Grains.Feed(feed.Key).AppendAsync([.. feed]);
        await Change((latest, _) => latest.RemoveFeedEvents(waiting));
    }

    private async Task PublishAsync(Notice notice)
    {
        using var timeout = new CancellationTokenSource(Timeout);
        await Bus.PublishAsync(notice, timeout.Token);
    }
}
