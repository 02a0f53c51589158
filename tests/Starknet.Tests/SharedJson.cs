using System.Text.Json;

namespace Guardian.Starknet.Tests;

/// <summary>Reads the public test data.</summary>
internal static class SharedJson
{
    public static JsonElement Read(string path) => JsonElement.Parse(File.ReadAllBytes(Prerequisites.SharedData(path)));

    public static JsonElement[] Items(this JsonElement array)
    {
        JsonElement[] items = [.. array.EnumerateArray()];
        Assert.NotEmpty(items);
        return items;
    }

    public static string Text(this JsonElement json, string name) => json.GetProperty(name).GetString()!;

    public static Felt Number(this JsonElement json, string name) => Felt.Parse(json.Text(name));

    public static Felt[] Numbers(this JsonElement json, string name) => json.GetProperty(name).Deserialize<Felt[]>()!;
}
