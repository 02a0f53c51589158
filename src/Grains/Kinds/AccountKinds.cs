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

using Guardian.Grains.Accounts;
namespace Guardian.Grains.Kinds;

/// <summary>The kinds of account that this node serves, by name.</summary>
internal sealed class AccountKinds(IEnumerable<IAccountKind> registered)
{
    private readonly Dictionary<string, IAccountKind> byName = BuiltIn.Concat(registered).ToDictionary(kind => kind.Name);

    public static IReadOnlyList<IAccountKind> BuiltIn { get; } = [new GuardedKind(), new WatchedKind()];

    public IAccountKind this[string name] =>
        byName.GetValueOrDefault(name)
        ?? throw new InvalidDataException($"This version does not know accounts of the kind '{name}'.");

    /// <summary>Gives a record that was just loaded its kind.</summary>
    public AccountRecord Bind(AccountRecord record) => record with { Kind = this[record.KindName] };
}
