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

/// <summary>An account at one block.</summary>
/// <param name="Allowances">Those that were asked for and could be read.</param>
/// <param name="Used">For each ballot that was asked for, whether it has been carried out.</param>
internal sealed record Reading(
    ulong Block,
    AccountState State,
    IReadOnlyList<Headroom> Headrooms,
    IReadOnlyList<Allowance> Allowances,
    IReadOnlyDictionary<Felt, bool> Used
)
{
    public static IReadOnlyDictionary<Felt, bool> NoBallots { get; } = new Dictionary<Felt, bool>();
}

