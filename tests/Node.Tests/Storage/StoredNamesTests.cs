using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Guardian.Grains;
using Guardian.Grains.Accounts;
using Guardian.Grains.Following;
using Guardian.Grains.Relaying;
using Guardian.Protocol;

namespace Guardian.Node.Tests.Storage;

/// <summary>A stored database shows only the members that happened to be in use. These lists have them all.</summary>
public sealed class StoredNamesTests
{
    private const string FileName = "names.txt";

    private static readonly (string Name, Type Type)[] Roots =
    [
        ("account", typeof(Stored<AccountRecord>)),
        ("undo", typeof(Stored<Undo>)),
        ("follower", typeof(Stored<Cursor>)),
        ("spending", typeof(Stored<Spending>)),
        ("flights", typeof(Stored<PendingNonces>)),
        ("event", typeof(FeedEvent)),
        ("decision", typeof(Ballot)),
    ];

    /// <summary>With GUARDIAN_STORE set, it first adds the new ones to this version's list.</summary>
    [Fact]
    public void Every_name_that_any_version_stored_still_means_the_same()
    {
        var own = Path.Combine(StoredDatabase.Root, StoredDatabase.ThisVersion, FileName);
        var names = Roots.SelectMany(root => Names(root.Name, root.Type)).ToList();
        if (Environment.GetEnvironmentVariable("GUARDIAN_STORE") is { Length: > 0 })
        {
            Directory.CreateDirectory(Path.GetDirectoryName(own)!);
            File.AppendAllLines(own, names.Except(File.Exists(own) ? File.ReadAllLines(own) : []));
        }

        Assert.Empty(names.Except(File.ReadLines(own)));
        foreach (var version in Directory.GetDirectories(StoredDatabase.Root))
            Assert.Empty(File.ReadLines(Path.Combine(version, FileName)).Except(names));
    }

    private static IEnumerable<string> Names(string path, Type type)
    {
        var info = ProtocolJson.Options.GetTypeInfo(type = Nullable.GetUnderlyingType(type) ?? type);
        if (type.IsEnum)
            return [$"{path} is a name", .. Members(type).Select(name => $"{path} = {name}")];
        if (info.PolymorphismOptions is { DerivedTypes: var kinds })
            return kinds.SelectMany(kind => Tagged($"{path}<{kind.TypeDiscriminator}>", kind.DerivedType));
        return info.Kind switch
        {
            JsonTypeInfoKind.Object => info
                .Properties.Where(member => member is not ({ Get: null } or { Set: null, AssociatedParameter: null }))
                .SelectMany(member => Names($"{path}.{member.Name}", member.PropertyType)),
            JsonTypeInfoKind.Enumerable => Names($"{path}[]", info.ElementType!),
            JsonTypeInfoKind.Dictionary =>
            [
                .. Names($"{path} key", info.KeyType!),
                .. Names($"{path}[]", info.ElementType!),
            ],
            _ => [$"{path} is {type.Name}"],
        };

        static IEnumerable<string> Tagged(string path, Type type) => Names(path, type).Prepend(path);
    }

    private static IEnumerable<string> Members(Type type) =>
        Enum.GetValues(type).Cast<object>().Select(value => JsonSerializer.Serialize(value, ProtocolJson.Options));
}
