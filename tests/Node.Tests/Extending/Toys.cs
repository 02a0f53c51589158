using System.Collections.Concurrent;
using Guardian.Grains.Accounts;
using Guardian.Grains.Following;
using Guardian.Grains.Kinds;
using Guardian.Grains.Notices;
using Guardian.Silo.Channels;
using Guardian.Silo.Settings;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Hashing;
using Guardian.Starknet.Rpc;

namespace Guardian.Node.Tests.Extending;

/// <summary>A kind of account whose contract emits <c>Opened</c> and <c>Closed</c>. While it is open, the user is asked.</summary>
internal sealed class SafeKind : IAccountKind
{
    private static readonly Felt Opened = Keccak.Selector("Opened");

    public string Name => "safe";

    public bool IsEnforced => false;

    public async Task<Reading> ReadAsync(RpcClient rpc, Query query, ulong block) =>
        new(
            block,
            await ChainReader.ReadUnenforcedStateAsync(rpc, query, BlockId.Number(block)),
            [],
            [],
            Reading.NoBallots
        );

    public bool IsAffectedBy(AccountRecord record, AccountTransaction transaction) => transaction.OtherEvents.Count > 0;

    public AccountRecord Apply(
        AccountRecord record,
        AccountTransaction transaction,
        ChainPosition at,
        Reading reading,
        RuleContext context
    ) =>
        transaction.OtherEvents[^1].Keys[0] == Opened
            ? record.Raise(at.Cause(CauseKind.OwnEscape, Party.Owner, default), context)
            : record.Resolve(_ => true);

    public AccountRecord Defend(AccountRecord record, RuleContext context) =>
        record.Causes.Any(cause => cause.Denied)
            ? record.Notify(new(NoticeKind.Frozen, "safe", "Change the combination", []), context).Resolve(_ => true)
            : record;

    public IEnumerable<string> Warnings(AccountRecord record) => ["It is a toy."];
}

/// <summary>A channel that pages the part of the user's email address before the at sign.</summary>
internal sealed class PagerChannel(string prefix) : INoticeChannel
{
    public static ChannelType Type { get; } = new("pager", typeof(Section), new("pager", NumberIn));

    public ConcurrentQueue<string> Pages { get; } = [];

    public string Name => "pager";

    public string? AddressIn(Contact contact) => NumberIn(contact);

    public Task SendAsync(Notice notice, Uri? link, CancellationToken cancellation)
    {
        Pages.Enqueue($"{prefix}{notice.To}: {notice.Title}");
        return Task.CompletedTask;
    }

    private static string? NumberIn(Contact contact) => contact.Email?.Split('@')[0];

    internal sealed record Section(string Prefix) : IChannelSection
    {
        public ChannelFactory Configure(SettingChecks check, NodeSecrets secrets) => _ => new PagerChannel(Prefix);
    }
}

/// <summary>A subscriber that keeps the hash of each block.</summary>
internal sealed class BlockHashes : IBlockSubscriber
{
    public ConcurrentDictionary<ulong, Felt> Seen { get; } = [];

    public Exception? Fault { get; set; }

    public Task OnBlockAsync(Block block)
    {
        if (Fault is { } fault)
            throw fault;

        Assert.True(Seen.TryAdd(block.Header.Number, block.Header.Hash!.Value), "A height came twice with no rewind.");
        return Task.CompletedTask;
    }

    public Task OnRewindAsync(ulong block)
    {
        foreach (var undone in Seen.Keys.Where(number => number > block))
            Seen.TryRemove(undone, out _);
        return Task.CompletedTask;
    }
}
