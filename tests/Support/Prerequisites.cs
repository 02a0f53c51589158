using Xunit;

namespace Guardian.Support;

/// <summary>What some tests need beyond the .NET SDK. Asking for something absent skips the test.</summary>
public static class Prerequisites
{
    /// <summary>The folder that holds Guardian.sln.</summary>
    public static string Repository { get; } = FindRepository();

    /// <summary>A file or folder of the public chain data kept in ../shared/data, beside the checkout.</summary>
    public static string SharedData(string relativePath)
    {
        var data = Path.GetFullPath(Path.Combine(Repository, "..", "shared", "data"));
        Assert.SkipUnless(Directory.Exists(data), "The public chain data (../shared/data) is absent.");
        return Path.Combine(data, relativePath);
    }

    /// <summary>The full path of a program on PATH.</summary>
    public static string Program(string name)
    {
        var found = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(found is null, $"{name} is not on PATH.");
        return found!;
    }

    private static string FindRepository()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (File.Exists(Path.Combine(folder.FullName, "Guardian.sln")))
                return folder.FullName;
        }

        throw new InvalidOperationException("The tests run from inside a checkout, and found no Guardian.sln.");
    }
}
