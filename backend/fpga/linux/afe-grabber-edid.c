// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The EDID. The front end chooses among the connectors, so V4L2 sees one input,
 * and every connector's responder gives the same EDID.
 */

#include "afe-grabber.h"

#define AFE_EDID_BLOCK_BYTES	128
#define AFE_EDID_MAX_BLOCKS	(AFE_EDID_BYTES / AFE_EDID_BLOCK_BYTES)

int afe_edid_get(struct file *file, void *fh, struct v4l2_edid *edid)
{
	struct afe_grabber *afe = video_drvdata(file);

	memset(edid->reserved, 0, sizeof(edid->reserved));
	if (edid->pad)
		return -EINVAL;
	if (!edid->start_block && !edid->blocks) {
		edid->blocks = afe->edid_blocks;
		return 0;
	}
	if (!afe->edid_blocks)
		return -ENODATA;
	if (edid->start_block >= afe->edid_blocks)
		return -EINVAL;

	edid->blocks = min(edid->blocks, afe->edid_blocks - edid->start_block);
	memcpy(edid->edid, afe->edid + edid->start_block * AFE_EDID_BLOCK_BYTES,
	       edid->blocks * AFE_EDID_BLOCK_BYTES);
	return 0;
}

int afe_edid_set(struct file *file, void *fh, struct v4l2_edid *edid)
{
	struct afe_grabber *afe = video_drvdata(file);
	unsigned int port, i;

	memset(edid->reserved, 0, sizeof(edid->reserved));
	if (edid->pad || edid->start_block)
		return -EINVAL;
	if (edid->blocks > AFE_EDID_MAX_BLOCKS) {
		edid->blocks = AFE_EDID_MAX_BLOCKS;
		return -E2BIG;
	}

	/* No source is to read half of the old one and half of the new. */
	afe_write(afe, AFE_REG_EDID_ENABLE, 0);
	afe->edid_blocks = edid->blocks;
	if (!edid->blocks)
		return 0;

	memcpy_and_pad(afe->edid, sizeof(afe->edid), edid->edid,
		       edid->blocks * AFE_EDID_BLOCK_BYTES, 0xff);
	for (port = 0; port < afe->ddc_ports; port++)
		for (i = 0; i < AFE_EDID_BYTES; i++)
			afe_write(afe, AFE_REG_EDID + port * AFE_EDID_STEP + 4 * i, afe->edid[i]);
	afe_write(afe, AFE_REG_EDID_ENABLE, BIT(afe->ddc_ports) - 1);
	return 0;
}
