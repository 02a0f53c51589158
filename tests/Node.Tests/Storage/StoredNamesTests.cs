using Guardian.Grains;
using Guardian.Grains.Accounts;
using Guardian.Grains.Following;
using Guardian.Grains.Relaying;
using Guardian.Node.Tests.Releases;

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

    /// <summary>With GUARDIAN_STORE set, it first writes this version's list.</summary>
    [Fact]
    public void Every_name_that_any_version_stored_still_means_the_same()
    {
        var own = Path.Combine(StoredDatabase.Root, StoredDatabase.ThisVersion, FileName);
        var names = Roots.SelectMany(root => JsonNames.Of(root.Name, root.Type)).ToList();
        if (Release.IsStoring)
            File.WriteAllLines(Path.Combine(Release.Writable(Release.ThisVersion), FileName), names);

        Assert.Empty(names.Except(File.ReadLines(own)));
        foreach (var version in Directory.GetDirectories(StoredDatabase.Root))
            Assert.Empty(File.ReadLines(Path.Combine(version, FileName)).Except(names));
    }
}
