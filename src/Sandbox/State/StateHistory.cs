using System.Runtime.InteropServices;

namespace Guardian.Sandbox.State;

/// <summary>Every value that the state has had, with the block that set it.</summary>
internal sealed class StateHistory
{
    private readonly Dictionary<StateKey, List<(ulong Block, Felt Value)>> versions = [];

    public Felt Read(StateKey key, ulong block)
    {
        if (!versions.TryGetValue(key, out var values))
            return Felt.Zero;
        var index = values.FindLastIndex(version => version.Block <= block);
        return index < 0 ? Felt.Zero : values[index].Value;
    }

    public void Append(ulong block, IEnumerable<KeyValuePair<StateKey, Felt>> changes)
    {
        foreach (var (key, value) in changes)
            (CollectionsMarshal.GetValueRefOrAddDefault(versions, key, out _) ??= []).Add((block, value));
    }

    /// <summary>Forgets this block and all later ones.</summary>
    public void Truncate(ulong block)
    {
        foreach (var values in versions.Values)
            values.RemoveAll(version => version.Block >= block);
    }
}
