using System.Security.Cryptography;

namespace Guardian.Node.Tests.Releases;

public sealed class FrozenTests
{
    public static TheoryData<string> Released => [.. Release.Released];

    [Theory, MemberData(nameof(Released))]
    public void Released_files_are_unchanged_and_cannot_be_recorded_again(string version)
    {
        var folder = Path.Combine(Release.Root, version);
        var found = Directory
            .GetFiles(folder, "*", SearchOption.AllDirectories)
            .Where(file => Path.GetFileName(file) != Release.Checksums)
            .Select(file =>
                Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(file)))
                + $"  ./{Path.GetRelativePath(folder, file).Replace('\\', '/')}"
            );

        Assert.Equal(File.ReadLines(Path.Combine(folder, Release.Checksums)).Order(), found.Order());
        Assert.Throws<InvalidOperationException>(() => Release.Writable(version));
    }

    [Fact]
    public void Every_earlier_version_is_frozen() =>
        Assert.Empty(
            Directory
                .GetDirectories(Release.Root)
                .Select(Path.GetFileName)
                .Except([Release.ThisVersion, .. Release.Released])
        );
}
