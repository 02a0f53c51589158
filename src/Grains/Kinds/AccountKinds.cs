using System.Collections.Immutable;
using Guardian.Grains.Accounts;
using Guardian.Grains.Kinds.Guarded;
using Guardian.Grains.Kinds.Watched;

namespace Guardian.Grains.Kinds;

/// <summary>The kinds of account that this node serves, by name.</summary>
internal sealed class AccountKinds(IEnumerable<IAccountKind> registered)
{
    private readonly Dictionary<string, IAccountKind> byName = BuiltIn
        .Concat(registered)
        .ToDictionary(kind => kind.Name);

    public static IReadOnlyList<IAccountKind> BuiltIn { get; } = [new GuardedKind(), new WatchedKind()];

    public IAccountKind this[string name] =>
        byName.GetValueOrDefault(name)
        ?? throw new InvalidDataException($"This version does not know accounts of the kind '{name}'.");

    /// <summary>Gives a record that was just loaded its kind.</summary>
    public AccountRecord Bind(AccountRecord record) => record with { Kind = this[record.KindName] };
}
