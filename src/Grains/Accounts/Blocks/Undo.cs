using System.Collections.Immutable;
using System.Text.Json.Serialization;
using Guardian.Grains.Feeds;
using Guardian.Grains.Following;
using Guardian.Grains.Guardians;
using Guardian.Grains.Kinds;
using Guardian.Grains.Kinds.Guarded;
using Guardian.Grains.Kinds.Watched;
using Guardian.Grains.Notices;
using Guardian.Grains.Relaying;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Votes;
using Guardian.Protocol.Words;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.Logging;

namespace Guardian.Grains.Accounts;

/// <summary>The part of a record that blocks change, as it was before one block. A reorg restores it.</summary>
/// <param name="Followed">Null when the account was enrolled at that block, so that it had no earlier state.</param>
internal sealed record Undo(Progress? Followed)
{
    public static Undo Enrolment { get; } = new(Followed: null);

    public Ledger Ledger { get; init; } = new();

    public Incident? Incident { get; init; }

    public ImmutableList<Escape> Escapes { get; init; } = [];

    public ulong ConfirmedThrough { get; init; }
}
