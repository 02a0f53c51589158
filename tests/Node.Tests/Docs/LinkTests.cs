using System.Text.RegularExpressions;

namespace Guardian.Node.Tests.Docs;

public sealed partial class LinkTests
{
    private static readonly string Root = Prerequisites.Repository;

    [Fact]
    public void Every_relative_link_reaches_a_file_and_its_heading()
    {
        var links = FilesIn("docs", "samples")
            .Where(file => file.EndsWith(".md", StringComparison.Ordinal))
            .Append(Path.Combine(Root, "README.md"))
            .SelectMany(page => Link().Matches(File.ReadAllText(page)).Select(link => (page, link)))
            .ToList();

        Assert.NotEmpty(links);
        Assert.All(links, each =>
        {
            var (file, heading) = (each.link.Groups["file"].Value, each.link.Groups["heading"]);
            var target = file == "" ? each.page : Path.Combine(Path.GetDirectoryName(each.page)!, file);
            Assert.True(
                Path.Exists(target) && (!heading.Success || Headings(target).Contains(heading.Value)),
                $"{each.page}: {each.link}"
            );
        });
    }

    [Fact]
    public void Every_page_that_code_or_a_manifest_names_exists()
    {
        var named = FilesIn("src", "bench", "deploy", ".ci", "examples", "tests/Node.Tests", "tests/Cluster.Tests")
            .SelectMany(file => Mention().Matches(File.ReadAllText(file)).Select(page => (file, page: page.Value)))
            .ToList();

        Assert.NotEmpty(named);
        Assert.All(named, each => Assert.True(File.Exists(Path.Combine(Root, each.page)), $"{each.file}: {each.page}"));
    }

    private static IEnumerable<string> FilesIn(params string[] folders) =>
        folders.SelectMany(folder => Directory.GetFiles(Path.Combine(Root, folder), "*", SearchOption.AllDirectories));

    /// <summary>As GitHub spells their anchors.</summary>
    private static IEnumerable<string> Headings(string page) =>
        File.ReadLines(page)
            .Where(line => line.StartsWith('#'))
            .Select(line =>
                Regex.Replace(line.TrimStart('#', ' ').ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-')
            );

    [GeneratedRegex("""(\]\(|src=")(?!\w+:)(?<file>[^)"#\s]*)(#(?<heading>[^)"\s]+))?[)"]""")]
    private static partial Regex Link();

    [GeneratedRegex(@"\bdocs/[\w/-]+\.md")]
    private static partial Regex Mention();
}
